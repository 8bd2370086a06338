"""Deadlines across clock changes, extensions, and seeds."""

import time
from datetime import UTC, datetime
from pathlib import Path

import pytest
from classroom import SPRING, TITLE, Classroom
from needs import needs

from eigensheet.course.assignment.assignment_file import load_assignment, parse_assignment
from eigensheet.course.authoring.new_assignment import start_assignment


def setting(due, late='penalty = "10%"', zone='timezone = "Europe/London"', more=""):
    text = f'{TITLE}due = {due}\n{zone}\n[[problem]]\nid = "spring-mass"\n[late]\n{late}\n{more}'
    return parse_assignment(text, Path("hw.toml"), {})


# London's clocks go forward on 28 March 2027, and back on 31 October.
@pytest.mark.parametrize(
    ("due", "late", "submitted", "lost"),
    [
        ("2027-10-30 18:00:00", "", "2027-10-31 17:40Z", 0.1),
        ("2027-10-30 18:00:00", "", "2027-10-31 18:01Z", 0.2),
        ("2027-10-28 18:00:00", "", "2027-11-01 17:59Z", 0.4),
        ("2027-03-27 18:00:00", "", "2027-03-28 18:40+01:00", 0.1),
        ("2027-03-27 18:00:00", "", "2027-03-28 19:01+01:00", 0.2),
        ("2027-10-30 18:00:00", 'cutoff = "1 day"', "2027-10-31 17:40Z", 0.1),
        ("2027-10-30 18:00:00", 'cutoff = "1 day"', "2027-10-31 18:01Z", 1),
        ("2027-03-27 18:00:00", 'cutoff = "1 day"', "2027-03-28 18:40+01:00", 0.1),
        ("2027-10-30 18:00:00", 'grace = "1 day"', "2027-10-31 17:40Z", 0),
        # The clock shows an earlier time than the deadline, fifty minutes after it.
        ("2027-10-31 01:30:00", 'grace = "15 minutes"', "2027-10-31 01:20Z", 0.1),
    ],
)
def test_a_clock_change_never_costs_a_day(due, late, submitted, lost):
    assignment = setting(due, f'penalty = "10%"\n{late}')
    assert assignment.late_penalty("ann", datetime.fromisoformat(submitted)) == pytest.approx(lost)


def test_the_page_closes_at_the_kinder_cutoff():
    assignment = setting("2027-10-30 18:00:00", 'cutoff = "1 day"')
    assert assignment.closes_for("ann") == datetime(2027, 10, 31, 18, tzinfo=UTC)


def test_the_computers_own_clocks_count_where_no_zone_is_set(monkeypatch):
    needs(hasattr(time, "tzset"), "this system's zone cannot be set")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "GMT0BST,M3.5.0/1,M10.5.0")
        time.tzset()
        assignment = setting("2027-10-30 18:00:00", zone="")
        lost = assignment.late_penalty("ann", datetime(2027, 10, 31, 17, 40, tzinfo=UTC))
    time.tzset()
    assert lost == 0.1


def test_an_extension_never_shortens():
    assignment = setting("2027-03-10", 'cutoff = "1 hour"', more="[extensions]\nann = 2027-03-08")
    assert assignment.late_penalty("ann", datetime(2027, 3, 9, 12, tzinfo=UTC)) == 0
    assert assignment.closes_for("ann") == assignment.closes_for("bob")


def test_two_new_assignments_share_no_seed(tmp_path):
    first, second = (load_assignment(start_assignment(tmp_path / name)[0]) for name in "ab")
    assert first.title == second.title
    assert first.seed != second.seed


def test_a_build_warns_where_there_is_no_seed(tmp_path):
    (note,) = Classroom(tmp_path, TITLE + SPRING, ["ann"]).build(solutions=False).risks
    assert "has no seed" in note
