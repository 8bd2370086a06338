import math

import pint
import pytest

from eigensheet.errors import InputError
from eigensheet.units import coherent, format_number, format_quantity, unit, us_customary

SPECS = (
    "% mm um m km cm^4 g kg t s ms min h rad mrad deg arcmin arcsec rev rpm rad/s rad/s^2 1/s N kN "
    "MN kgf Pa MPa GPa bar N/mm^2 kg*m^2 kg/m kg/m^3 g*mm N*m N*m^2 N*m/rad kN*m/rad N*m*s/rad "
    "N*s/m N/m kN/m m/s m/s^2 m/N um/N T mT A in ft oz lb slug lbf ozf kip psi ksi Mpsi lbf/in "
    "lbf*s^2/in lbf*in*s^2 lb/in^3 kg/(m*s) J mph km/h N*s N/m^3"
)


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


@pytest.mark.parametrize("spec", SPECS.split())
def test_pint_finds_the_same_factor_and_dimension(registry, spec):
    theirs = registry.Quantity(1, spec.replace("rev", "turn")).to_base_units()
    ours = unit(spec)
    assert ours.factor == pytest.approx(theirs.magnitude, rel=1e-12, abs=0)
    for base in ("mass", "length", "time", "current"):
        assert getattr(ours.dimension, base) == theirs.dimensionality[f"[{base}]"]


def test_a_hertz_is_a_turn_a_second_and_a_rate_is_not():
    assert unit("Hz").to_si(1) == pytest.approx(2 * math.pi)
    assert unit("rpm").from_si(unit("Hz").to_si(1)) == pytest.approx(60)
    assert {unit(spec).kind for spec in ("Hz", "rpm", "rad/s")} == {"frequency"}
    assert (unit("1/s").kind, unit("1/s").factor) == ("rate", 1)


@pytest.mark.parametrize(
    ("spec", "kind", "text", "spoken"),
    [
        ("", "number", "", ""),
        ("deg", "angle", "°", "degrees"),
        ("um", "length", "µm", "micrometres"),
        ("kHz", "frequency", "kHz", "kilohertz"),
        ("1/s", "rate", "s⁻¹", "per second"),
        ("kg*m^2", "moment of inertia", "kg·m²", "kilogram metres squared"),
        ("N*s/m", "damping coefficient", "N·s/m", "newton seconds per metre"),
        ("lbf/in", "stiffness", "lbf/in", "pounds-force per inch"),
    ],
)
def test_words(spec, kind, text, spoken):
    assert (unit(spec).kind, unit(spec).text, unit(spec).spoken) == (kind, text, spoken)


@pytest.mark.parametrize(
    ("spec", "nearest"),
    [("hz", "Hz"), ("Nm", "N*m"), ("Mpa", "MPa"), ("kg m2", "kg*m^2"), ("inches", "in")],
)
def test_an_unknown_unit_suggests_the_nearest(spec, nearest):
    with pytest.raises(InputError) as refusal:
        unit(spec)
    assert f"Did you mean '{nearest}'?" in str(refusal.value)


@pytest.mark.parametrize("spec", ["N/m*s", "m/s/s", "m^", "m^0", "/s", "m/", "1", "µm", " m"])
def test_loose_specs_are_refused(spec):
    with pytest.raises(InputError, match="not a known unit"):
        unit(spec)


@pytest.mark.parametrize(
    "pair",
    [
        *("mm in", "m ft", "kg lb", "g oz", "kN lbf", "N/mm lbf/in", "MPa ksi", "GPa Mpsi"),
        *("N*s/m lbf*s/in", "kg*m^2 lbf*in*s^2", "cm^4 in^4", "m/s in/s", "kg/m^3 lb/in^3"),
        *("rpm rpm", "deg deg", "ms ms", "% %", "T T", "ft ft", "N*s lbf*s"),
    ],
)
def test_us_counterparts(pair):
    metric, american = pair.split()
    assert us_customary(unit(metric)).spec == american


@pytest.mark.parametrize("spec", SPECS.split())
def test_counterparts_measure_the_same_and_coherent_units_need_no_factors(spec):
    u = unit(spec)
    si, inch_pound = coherent(u), coherent(u, us=True)
    assert us_customary(u).dimension == si.dimension == inch_pound.dimension == u.dimension
    assert si.factor == pytest.approx(1)
    blob = 4.4482216152605 / 0.0254  # the mass that 1 lbf accelerates at 1 in/s²
    expected = blob**u.dimension.mass * 0.0254**u.dimension.length
    assert inch_pound.factor == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("x", "figures", "printed"),
    [
        (976.2246, 4, ("976.2", None)),
        (-1200.0, 4, ("-1200", None)),
        (123456.0, 3, ("123000", None)),
        (999999.0, 4, ("1", 6)),
        (0.00099999, 4, ("0.001", None)),
        (0.00094, 4, ("9.4", -4)),
        (-0.0, 4, ("0", None)),
        (0.1 + 0.2, None, ("0.3", None)),
        (12345.625, None, ("12345.625", None)),
        (2e9, 1, ("2", 9)),
    ],
)
def test_format_number(x, figures, printed):
    assert format_number(x, figures) == printed


def test_format_quantity():
    assert format_quantity(102.23, unit("rpm")) == "976.2 rpm"
    assert format_quantity(1.2e-9, unit("m/N")) == "1.2 × 10⁻⁹ m/N"
    assert format_quantity(math.radians(50), unit("deg")) == "50°"
    assert format_quantity(0.25, unit("")) == "0.25"
