"""Units as older courses, and courses in other scripts, write them."""

from math import tau

import pytest

from eigensheet import AnswerError, read_answer


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("5 kg/cm", "N/m", 5 * 980.665),
        ("3 kg-cm-sec^2", "kg*m^2", 3 * 0.0980665),
        ("2 kg-sec/cm", "N*s/m", 2 * 980.665),
        ("4 kg-cm/rad", "N*m/rad", 4 * 0.0980665),
        ("2e6 kg/cm2", "GPa", 196.133),
        ("5 kg/s^2", "N/m", 5),
        ("50 Гц", "rad/s", 50 * tau),
        ("1500 об/мин", "Hz", 25),
        ("12 рад/с", "rad/s", 12),
        ("2,5 кН/м", "N/m", 2500),
        ("3 Н·с/м", "N*s/m", 3),
        ("2х10^3 мм", "m", 2),
        ("50赫兹", "Hz", 50),
        ("600 转/分", "Hz", 10),
        ("10 mph", "m/s", 4.4704),
        ("10 miles per hour", "m/s", 4.4704),
        ("36 kph", "m/s", 10),
        ("2 J", "N*m", 2),
    ],
)
def test_read(typed, unit, value):
    assert read_answer(typed, unit) == pytest.approx(value)


@pytest.mark.parametrize(("typed", "unit"), [("5 kg/cm", "Hz"), ("50 Гц", "mm"), ("5 мир", "m")])
def test_refused(typed, unit):
    with pytest.raises(AnswerError):
        read_answer(typed, unit)
