import json
import math
import pickle
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eigensheet import list_problems
from eigensheet.errors import AnswerError, InputError
from eigensheet.grader.reading.numbers import AmbiguousAnswer, read, read_answer
from eigensheet.units import format_quantity, unit

CASES = json.loads((Path(__file__).parents[2] / "data/typed-answers.json").read_text("utf-8"))
PI = math.pi
LBF = 4.4482216152605
SPECS = [
    *("", "%", "mm", "m", "um", "rpm", "Hz", "rad/s", "1/s", "deg", "rad", "s", "ms", "kg", "g"),
    *("t", "kg*m^2", "N*m/rad", "N*m*s/rad", "N*s/m", "m/s", "m/s^2", "rad/s^2", "GPa", "MPa"),
    *("kg/m^3", "cm^4", "m/N", "um/N", "T", "A", "kN/m", "N*m^2", "g*mm", "gn", "lbf/in", "lb"),
    *("psi", "ksi", "Mpsi", "lbf*s^2/in", "lbf*in*s^2", "lb/in^3", "oz*in", "mil/lbf", "ft"),
    *("lbf/(A*in)", "kip*ft/rad", "MN*m/rad"),
]
seeded = settings(derandomize=True, deadline=None, max_examples=400)

# (unit asked, value, the ways to type it, separated by " | ")
HONEST = [
    ("N", 1200, r"1.2\times10^{3} | $1.2 \times 10^3\,\mathrm{N}$ | \(1.2\cdot 10^{3}\) | 1'200"),
    ("N", 1200, "1.2 e3 | 1.2E 3 | 1.2D+03 | 1.2*^3 | 1.2ᴇ3 | 1.2X10^3 | 1,2·10³ | 1,2.10^3"),
    ("N", 1200, "1.2 10^3 | 1.2x10<sup>3</sup> | 1\u00a0200 | 1\u202f200 N | 1’200 | ١٢٠٠ | १२००"),
    ("N", 1200, r"'1200 | “1200” | **1200** | =1200 | 1,200.00 | 1.2 k N | \SI{1.2}{\kilo\newton}"),
    ("N", 1200, "1.2 KN | 1.2 kilonewtons | \u200e1200\u200b | 1200*N | (1200 N) | 1 200,0"),
    ("N", 1000, "10³ | 10^3 | 10**(3) | 10^+3"),
    ("m", 0.00094, "0.000 94 | 9.4×10-4 | 9.4 x 10−⁴ | 9.4e−4 | ,94 mm | 940 µ m | 0.94 MM"),
    ("m", 0.00094, r"940\,\mu\text{m} | 940 microns | δ = 9.81/10436 = 0.94 mm | x (mm) = 0.94"),
    ("mm", -3.2, "−3.2 | –3.2 mm | x = -3,2 | (a) -3.2 | 1b) -3.2 | x(t) = -3.2 | x₁: -3.2"),
    ("N", 12500.25, "12 500.25 | 12,500.25 | 12.500,25 | 12'500.25"),
    ("", 0.05, r"0,05 | 5% | 5 per cent | ζ≈.05 | 1/20 | \frac{1}{20} | 0{,}05 | ٠٫٠٥ | 0.05 [-]"),
    ("", 0.75, "x = 3/4 = 0.75 | ¾ | 3÷4 | 0.75 (dimensionless) | 0.75x | 0.75 mm/mm | 1/2+1/4"),
    ("", 2**0.5, r"√2 | √(2) | \sqrt{2} | 2^0.5 | 2^(1/2) | 2/√2 | SQRT(3-1) | 2√2/2"),
    ("rad/s", 2 * PI, r"2π | 2 pi rad/s | 2\pi | 2 x pi | 1 Hertz | 60 min⁻¹ | 60 1/min | 1 c/s"),
    ("Hz", 1 / (2 * PI), r"1/(2π) | \frac{1}{2\pi} | 1 rad/s | \frac{1}{2\pi}\sqrt{1}"),
    ("rad/s", 70.711, "ω_n = 70.711 rad/s | 70.711 rads/sec | 70.711 1/s | 70.711/s | ~70.711"),
    ("rad/s", 70.711, "70.711 rads^-1 | 70.711 rad s-1 | 70.711 (1/s) | 70.711 RAD/S"),
    ("rad/s", 70.711, r"\omega_{n} \approx 70.711~\frac{\text{rad}}{\text{s}} | about 70.711"),
    ("rad/s", 70.711, "w = sqrt(k/m) = 70.711 | w = 2 pi f = 70.711 | The answer is 70.711."),
    ("rpm", 978, "16.3 Hz = 978 rpm | 978 rpm (16.3 Hz) | 978 rpm or 16.3 Hz | f [Hz] = 16.3"),
    (
        "rpm",
        978,
        "978 U/min | 978 r/min | 978 revs per minute | 978 R.P.M | 978 (3 s.f.) | Ans: 978",
    ),
    ("in", 1.5, r"""1 1/2 in | 1½ | 1-1/2" | 1.5″ | 1.5'' | 1\frac{1}{2} | 1.5 in. | 1500 mils"""),
    ("in", -1.5, "-1 1/2 | −1½ inches"),
    ("in", 66, """5.5' | 5' 6" | 5 ft 6 in | 5’6”"""),
    ("m", 0.5, "1/2 m | ½ m | 50 CM | 0.5 M"),
    ("deg", 50.5, r"50°30' | 50.5º | 50.5^\circ | 50.5^{\circ} | 50.5⁰ | 50.5 degs"),
    ("N*m", LBF * 0.0254, "1 in-lb | 1 lb·in | 1 in.-lb. | 1 inlbs | 1 lb_f in | 1 inch pounds"),
    ("N*s/m", LBF / 0.0254, "1 lb-s/in | 1 lbf sec/in | 1 lbs/in | 1 lb/(in/s)"),
    ("N*s/m", 30, "30 kg/s | 30 N/m/s | 30 N/m*s | 30 Nsm⁻¹ | 30 ns/m | 30 N.s.m-1"),
    ("Pa", 5e6, "5 Mpa | 5 MPA | 5 mpa | 5e6 N/m2 | 5 N/sq mm | 5 ㎫ | 5 MN per square metre"),
    ("kg*m^2", 2, "2 kg.m^2 | 2 KG M2 | 2 Kgm² | 2 kg*m**2 | 2 kg m^{2} | 20000 kgcm2"),
    ("kg", 2000, "2000 KG | 2 t | 2 tonnes | 2 Mg | 2000 kilos"),
    ("N*m/rad", 12, "12 N·m | 12 nm/rad | 12 NM | 12 Nm rad^-1 | 12000 Nmm/rad"),
    ("N*m/rad", 180 / PI, "1 N·m/deg | 1 Nm/°"),
    ("N", 5e6, "5 MN | 5e9 mN"),
    ("s", 0.005, "5 ms | 5 MS | 5 m s | 5 msec"),
    ("m/s", 5, "5 ms^-1 | 5 m s⁻¹ | 5000 mms-1"),
    ("m/s^2", 9.81, "1 g | 1 G | 1 g's | 9.81 m/s/s | 9.81 ms-2 | 9.81 m/sec2"),
    ("1/s", 3, "3 1/s | 3 s^-1 | 3 per second | 3 rad/s"),
    ("Hz", 10, "62.83185307 rad/s | 600 rpm | 10 1/s"),
    ("rad/s", 0, "0 Hz | -0 | 0,0 | 0 mhz"),
    ("rad/s", 0, "zero | Zero Hz | ω = zero"),
    ("m/N", 1e-12, "1e-12"),
    ("s", 0.5, "0.5 s per cycle | 500 ms/cyc"),
    ("", 12, "12 cycles | 12 oscillations"),
    ("rpm", 978, "16.3 Hz, 978 rpm | 16.3 Hz i.e. 978 rpm | 978 vib/min | 16.3 osc/s"),
    ("lb", 98.8, "98.8 lbf | 98.8 pounds | 98.8 lbm | 0.0988 kips"),
    ("m/s", 0.3048, "12 ips | 12 IPS | 12 i.p.s. | 1 fps"),
    ("", 2.15, "2.15:1 | 2,15 : 1 | 43:20 | ratio = 2.15:1"),
    (
        "",
        3,
        "3 per rev | 3/rev | 3 pulses/rev | 3 pulses per revolution | 3rd order | 3 cycles/rev",
    ),
]
REFUSED = [
    ("Hz", "more than one value", "5–6 | 5 - 6 | (5-6) | (5-6) Hz | 5 to 6 | 5, 6 | 5; 6 | 5~6"),
    ("Hz", "more than one value", "5 ± 0.1 | 5 +/- 0.1 | 5+-0.1 | ±5 | 5.31(2) | 5\n600 | 10-3"),
    ("Hz", "more than one value", "5 Hz 6 Hz | 5 Hz or 5.05 Hz | 5 = 6 | 5 Hz (600 rpm) | 1 (1/2)"),
    ("Hz", "more than one value", "f1 = 5, f2 = 6 | f1=5Hz f2=6Hz | f = 5 or f = 6 | 5 at t = 2"),
    ("Hz", "more than one value", "f1 = 5 rad/s f2 = 6 rad/s | f1 = 1e-3 f2 = 6 | f1=5,f2=6"),
    ("Hz", "bound", r"< 5 | f >= 5 | f != 5 | f \le 5"),
    ("Hz", "not a number", r"inf | Hz | --5 | 5* | (5 | f = | \sqrt[3]{8} | __import__('os')"),
    ("Hz", "unknown unit", "5 blips | 5k | 5① | 1:2 | 5!"),
    ("Hz", "not a number", "not zero | non-zero | zeros"),
    ("m", "without 'from A'", "1.44 m from A | 1.44 from A | x = 1,44 m, from A | 1.44 m (from A)"),
    ("m", "without '.*'", "5 mm down | 0.1 in downward | 5(down) | 5 m to the left of rotor 2"),
    ("m", "without '.*'", "5 mm pk | 5 mm rms | 5 mm between A and B | 5 mm along the shaft."),
    ("m", "without 'along AB from A'", "5 mm along AB from A"),
    ("", "without '.*'", "3.93 T0/k | 3.93*T0/k | 3.93 (T0/k) | 3.93 times T0/k | 4.7 × F_0/k1"),
    ("", "without '.*'", "3.93 times the static twist | 4.7 x static deflection"),
    ("Hz", "without '.*'", "5 Hz after 4 passes | 5 Hz (1st mode) | 5 Hz (mode 1)"),
    ("m", "without 'in front of G'", "5 in front of G | 5 mm in front of G"),
    ("", "without '.*'", "0.12, underdamped | 84% isolation | -1.5 opposite phase"),
    ("m", "an area where a length is asked", "5 m squared"),
    ("N", "where a force is asked", "5 N per metre | 5 N mm"),
    ("Hz", "more than one value", "5 Hz, 6 Hz | 5 Hz, 600 rpm"),
    ("m", "a mass where a length is asked", "5 kg from A | 5 (kg)"),
    ("m", "more than one value", "5 or 6 from A | 5 m from A and 6 m from B"),
    ("in", "Give it in inches", "5 blips"),
    ("rad", "unknown unit", "1.2 c | 1.2ᶜ | 1.2 r"),
    ("Hz", "too large", "9^(9^9) | 10^400 | 1e308*10 | 1e308 MHz"),
    ("Hz", "too small", "1e-999 | 10^-999"),
    ("Hz", "not real", "sqrt(-1) | (-8)^(1/3)"),
    ("Hz", "nested too deeply", "(" * 50 + "1" + ")" * 50),
    ("Hz", "longer than 200", "1" * 201 + " | " + "√" * 199 + "2"),
    ("Hz", "no number", " "),
    ("m", "a torque where a length is asked", "5 Nm | 5 N m"),
    ("m", "an acceleration where a length is asked", "5 m/s/s"),
    ("m", "could mean 5 Mm or 5 mm", "5 Mm"),
    ("m^2", "a length where an area is asked", "5 mm"),
    ("N", "a mass where a force is asked", "5 kg"),
    ("1/s", "a frequency where a rate is asked", "5 Hz"),
    ("", "an angle where a pure number is asked", "5°"),
]


def each(table):
    return [(text, spec, outcome) for spec, outcome, texts in table for text in texts.split(" | ")]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["text"])
def test_typed_answers(case):
    if "value" in case:
        assert read_answer(case["text"], case["unit"]) == pytest.approx(case["value"], rel=1e-8)
    else:
        with pytest.raises(AnswerError, match=case["refused"].replace(": ", ".*")):
            read_answer(case["text"], case["unit"])


@pytest.mark.parametrize(("text", "spec", "value"), each(HONEST))
def test_honest_answers_are_read(text, spec, value):
    assert read_answer(text, spec) == pytest.approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize(("text", "spec", "cause"), each(REFUSED))
def test_a_refusal_names_its_cause(text, spec, cause):
    with pytest.raises(AnswerError, match=cause):
        read_answer(text, spec)


@pytest.mark.parametrize(
    ("text", "spec", "values"),
    [
        ("1,200", "N", [1.2, 1200]),
        ("F = 1,200 kN", "N", [1200, 1.2e6]),
        ("1/2π", "", [1 / (2 * PI), PI / 2]),
        ("10/2*pi", "", [5 / PI, 5 * PI]),
        ("6/2(1+2)", "", [1, 9]),
        ("9/3×10^-2", "", [0.03, 300]),
        ("1.2×103", "", [123.6, 1200]),
        ("1.2x10e3", "", [1200, 12000]),
        ("5·3", "", [5.3, 15]),
        ("16^1/2", "", [4, 8]),
        ("5 mn", "N", [0.005, 5e6]),
        ("5 MG", "kg", [5e-6, 5000]),
        ("1 s^-1", "rpm", [30 / PI, 60]),
    ],
)
def test_two_honest_meanings_are_both_offered(text, spec, values):
    with pytest.raises(AmbiguousAnswer) as refusal:
        read_answer(text, spec)
    readings = pickle.loads(pickle.dumps(refusal.value)).readings
    assert sorted(unit(spec).from_si(one.value) for one in readings) == pytest.approx(values)
    for one in readings:  # the student is told to retype one of these
        assert read(f"{one.number} {one.unit_text}", unit(spec)).value == pytest.approx(one.value)


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ("1,200", 1200, 1.2),
        ("1.200", 1.2, 1200),
        ("1.200 N", 1.2, 1200),
        ("1.5", 1.5, 1.5),
        ("0,05", 0.05, 0.05),
        ("0.125", 0.125, 0.125),
        ("1234.567", 1234.567, 1234.567),
        ("1.234.567", 1234567, 1234567),
        ("1,200/2.5", 480, 480),
        ("1.234e3", 1234, 1234),
        ("1.234 × 10³", 1234, 1234),
    ],
)
def test_the_decimal_mark_settles_only_what_is_in_doubt(text, with_point, with_comma):
    assert read_answer(text, "N", decimal_mark=".") == pytest.approx(with_point)
    assert read_answer(text, "N", decimal_mark=",") == pytest.approx(with_comma)


def test_a_point_is_decimal_unless_the_mark_is_set():
    assert read_answer("1.200", "N") == read_answer("F = 1.200", "N") == 1.2
    with pytest.raises(InputError, match="decimal mark"):
        read_answer("1", "N", decimal_mark="comma")


def test_a_unit_can_be_required():
    with pytest.raises(AnswerError, match="needs its unit"):
        read_answer("5", "Hz", require_unit=True)
    assert read_answer("5 Hz", "Hz", require_unit=True) == 5
    assert read_answer("5", "", require_unit=True) == 5


def test_a_reading_keeps_what_was_typed():
    reading = read("16,3 hertz", unit("rpm"))
    assert (reading.number, reading.unit_text) == (16.3, "Hz")
    assert reading.value == pytest.approx(2 * PI * 16.3)
    assert read("976.2", unit("rpm")).unit_text == ""


FRAGMENTS = [
    *"0123456789.,+-*/^()[]{}=:;'\" eEx×·π√²⁻½°%$\\_~",
    *("10", "000", "1e308", "1e-320", "sqrt", "pi", r"\frac", r"\text", " or ", " per ", "1/"),
    *("m", "mm", "N", "kg", "s", "Hz", "rad", "in", "lb", "g", "min", "ft", "GN", "^6", "^-6"),
]


@seeded
@given(
    st.text(max_size=30) | st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join),
    st.sampled_from(["", "5", "5 "]),
    st.sampled_from(SPECS),
    st.sampled_from([None, ".", ","]),
)
def test_any_text_gives_a_finite_number_or_an_answer_error(text, start, spec, mark):
    with suppress(AnswerError):
        assert math.isfinite(read_answer(start + text, spec, decimal_mark=mark))


VALUES = st.builds(
    lambda digits, power: float(f"{digits}e{power}"),
    st.integers(-999_999, 999_999),
    st.integers(-12, 6),
)
STYLES = [
    repr,
    lambda x: f"{x:.6E}",
    lambda x: f"{x:.12f}".replace("-", "−"),
    lambda x: f"{x:.12f}".replace(".", ","),
    lambda x: f"{x:,.12f}",
    lambda x: f"{x:,.12f}".replace(",", "\u00a0"),
    lambda x: f"{x:,.12f}".replace(",", "'"),
    lambda x: f"{x:,.12f}".translate(str.maketrans(",.", ".,")),
    lambda x: f"{x:.6e}".replace("e", " x 10^"),
    lambda x: f"{x:.6e}".replace("e", r"\times 10^{") + "}",
    lambda x: f"{x:.12f}".translate(str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")),
]


@seeded
@given(VALUES, st.sampled_from(STYLES), st.sampled_from(SPECS), st.sampled_from(["", "x = "]))
def test_any_value_in_any_style_reads_back(value, style, spec, name):
    typed = f"{name}{style(value)} {unit(spec).text}"
    assert read_answer(typed, spec) == pytest.approx(value, rel=1e-12, abs=1e-12 * abs(value))


@seeded
@given(VALUES, st.sampled_from(SPECS))
def test_a_printed_quantity_reads_back(value, spec):
    printed = format_quantity(unit(spec).to_si(value), unit(spec), figures=None)
    assert read_answer(printed, spec) == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize("spec", SPECS)
def test_a_unit_reads_back_as_declared_printed_or_spoken(spec):
    for spelling in (spec, unit(spec).text, unit(spec).spoken):
        assert read_answer(f"2.5 {spelling}", spec) == pytest.approx(2.5)


@pytest.mark.parametrize("units", ["SI", "US"])
def test_a_unit_copied_from_the_sheet_leaves_the_number_alone(units):
    variants = [problem.draw(1, units=units) for problem in list_problems()]
    for asked in {part.unit for variant in variants for part in variant.parts.values()}:
        for typed in ("12.5 {}", "1.25e1{}", "x = 12.5 {}"):
            assert read_answer(typed.format(asked.text), asked.spec) == pytest.approx(12.5)
