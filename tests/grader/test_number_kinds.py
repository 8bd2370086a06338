import io
import math
import zipfile

import pytest

from eigensheet import get_problem
from eigensheet.errors import AnswerError
from eigensheet.grader.reading.numbers import read_answer
from eigensheet.lms.exports import canvas_qti, moodle_xml
from eigensheet.lms.exports.quiz import Quiz
from eigensheet.sheets import content
from eigensheet.sheets.model import whole_exercise

# The trial's effect is at 135°, so the correction is 45° on from the trial, at 359°.
FAN = get_problem("single-plane-balance").with_givens(
    amplitude=1e-4,
    phase=0.0,
    trial_mass=0.02,
    trial_angle=math.radians(314),
    trial_amplitude=1e-4,
    trial_phase=math.radians(90),
)
PUMP = get_problem("vibration-levels").with_givens(amplitude=4e-5, frequency=50 * math.pi)
SLIDE = get_problem("coulomb-decay").with_givens(
    mass=10, stiffness=5000, friction=0.2, initial_displacement=0.06
)


@pytest.mark.parametrize(
    ("variant", "part", "typed", "status", "mistake"),
    [
        *((FAN, "correction_angle", t, "correct", None) for t in ("359", "-1°", "0", "6.27 rad")),
        (FAN, "correction_angle", "719 deg", "correct", None),
        (FAN, "correction_angle", "354", "wrong", None),
        (FAN, "correction_angle", "3590", "wrong", None),
        (FAN, "correction_angle", "179", "wrong", "half_turn"),
        (FAN, "correction_angle", "-181", "wrong", "half_turn"),
        (PUMP, "velocity_level", "133", "correct", None),
        (PUMP, "velocity_level", "133 dB re 1e-9 m/s", "correct", None),
        (PUMP, "velocity_level", "133 dB (re 1 nm/s)", "correct", None),
        (PUMP, "velocity_level", "134 dB", "wrong", None),
        (PUMP, "velocity_level", "136 dB", "wrong", "peak_for_rms"),
        (PUMP, "velocity_level", "66.5", "wrong", "ten_log"),
        (PUMP, "velocity_level", "13300 %", "unreadable", None),
        (SLIDE, "half_cycles", "8", "correct", None),
        (SLIDE, "half_cycles", "8 half cycles", "correct", None),
        (SLIDE, "half_cycles", "8.02", "wrong", None),
        (SLIDE, "half_cycles", "4", "wrong", "whole_cycles"),
    ],
)
def test_marks(variant, part, typed, status, mistake):
    mark = variant.grade({part: typed}).parts[part]
    assert (mark.status, mark.mistake) == (status, mistake)


def test_no_tolerance_loosens_a_count():
    result = SLIDE.grade({"half_cycles": "9"}, tolerances={"half_cycles": 0.2})
    assert result.parts["half_cycles"].status == "wrong"


def test_follow_through_reaches_a_level_and_crosses_a_turn():
    marks = PUMP.grade({"velocity_rms": "10 mm/s", "velocity_level": "140"}).parts
    assert marks["velocity_level"].status == "follow-through"
    shaft = get_problem("two-plane-balance").with_givens(
        masses=[2], radii=[0.1], angles=[0], positions=[0.5], plane_gap=1, correction_radius=0.1
    )
    # With 1 kg at 270° in B, A must cancel (2, −1) kg, which takes √5 kg at 153.4°.
    marks = shaft.grade({"angle_b": "-90", "mass_a": "2.24", "angle_a": "-206.6"}).parts
    assert [marks[name].status for name in ("mass_a", "angle_a")] == ["follow-through"] * 2


def test_the_margin_is_printed_in_its_own_terms():
    def last(variant, place=-1):
        return content.questions(whole_exercise(variant))[place].precision

    assert last(FAN) == f"±{100 * FAN.tolerances['correction_angle']:.3g}°"
    assert last(PUMP) == f"±{50 * PUMP.tolerances['velocity_level']:.3g} dB"
    assert last(SLIDE, 1) == "integer"


@pytest.mark.parametrize("typed", ["0.04", "0.04 g²/Hz", "0.04 G^2/hz", "3.8494 (m/s^2)^2/Hz"])
def test_a_density_is_per_hertz(typed):
    assert read_answer(typed, "gn^2/Hz") == pytest.approx(0.04, rel=1e-4)


@pytest.mark.parametrize(("typed", "unit"), [("4 g^2/(rad/s)", "gn^2/Hz"), ("6 dB", "")])
def test_other_measures_are_refused(typed, unit):
    with pytest.raises(AnswerError):
        read_answer(typed, unit)


def test_quizzes_take_an_angle_a_turn_away():
    quiz = Quiz("Fan", [[whole_exercise(FAN)]])
    moodle, canvas = io.BytesIO(), io.BytesIO()
    moodle_xml.write_moodle_xml(quiz, moodle)
    canvas_qti.write_canvas_qti(quiz, canvas)
    assert b"=359:" in moodle.getvalue() and b"=-1:" in moodle.getvalue()
    with zipfile.ZipFile(canvas) as package:
        text = b"".join(map(package.read, package.namelist())).decode(errors="ignore")
    low = -1 - 100 * FAN.tolerances["correction_angle"]
    assert f">{low:.1f}"[:-1] in text


@pytest.mark.parametrize(
    ("id", "name", "after", "status"),
    [
        ("vibration-levels", "velocity_rms", "mm/s rms", "correct"),
        ("vibration-levels", "velocity_rms", "mm/s (r.m.s.)", "correct"),
        ("vibration-levels", "velocity_rms", "mm/s peak", "unreadable"),
        ("bar-with-mass", "root", "rad", "correct"),
        ("bar-with-mass", "root", "deg", "unreadable"),
    ],
)
def test_words_that_add_nothing_are_read(id, name, after, status):
    variant = get_problem(id).draw(1)
    typed = f"{variant.parts[name].unit.from_si(variant.answers[name]):.4g} {after}"
    assert variant.grade({name: typed}).parts[name].status == status
