import re
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from eigensheet.course.assignment.assignment_file import load_assignment
from eigensheet.course.assignment.rules import Repeats, Reveal
from eigensheet.course.authoring.new_assignment import start_assignment
from eigensheet.errors import InputError
from eigensheet.grader.marks import Policy

TITLE = 'title = "Homework"\n'
WHIRL = '[[problem]]\nid = "whirl-range"\n'


@pytest.fixture
def load(tmp_path):
    def loaded(text, encoding="utf-8"):
        (tmp_path / "hw.toml").write_bytes(text.encode(encoding))
        return load_assignment(tmp_path / "hw.toml")

    return loaded


def test_the_smallest_file_has_defaults(load):
    assignment = load(TITLE + WHIRL)
    assert (assignment.seed, assignment.paper, assignment.units) == ("Homework", "a4", "SI")
    assert assignment.points == 10
    assert assignment.policy(True) == Policy(benefit_of_doubt=True)
    assert assignment.due_for("ann") is None
    assert assignment.server.show_solutions is Reveal.NEVER


def test_marking_settings(load, tmp_path):
    assignment = load(
        TITLE + WHIRL + '[marking]\ntolerance = "2,5 %"\nfollow_through = "50%"\n'
        'mistake_credit = 0.25\ndecimal_mark = ","\nrequire_units = true\nrepeats = "Best"\n'
        "drop = ['1 (B)']\noverrides = 'marks\\mine.csv'"
    )
    assert assignment.policy(False) == Policy(0.5, 0.25, ",", True, False)
    assert assignment.problems[0][0].tolerance_for("load") == 0.025
    marking = assignment.marking
    assert (marking.repeats, marking.drop) == (Repeats.BEST, {"1b"})
    assert marking.overrides == tmp_path / "marks" / "mine.csv"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(load, encoding, newline):
    text = 'title\xa0= "Übung"\ninstructions = """One.\n\nTwo."""\n' + WHIRL
    heading = load(text.replace("\n", newline), encoding).heading
    assert (heading.title, heading.instructions) == ("Übung", "One.\n\nTwo.")


def test_a_bare_date_is_the_end_of_that_day_in_the_zone(load):
    assignment = load(
        TITLE + 'due = 2027-03-05\ntimezone = "America/New_York"\n' + WHIRL + "[extensions]\n"
        '"a.b" = 2027-03-15 09:00:00\n0071 = "2027-03-20T12:00:00+01:00"'
    )
    assert assignment.due_for("ann") == datetime(2027, 3, 6, 4, 59, 59, 999999, UTC)
    assert assignment.due_for("a.b") == datetime(2027, 3, 15, 13, tzinfo=UTC)  # summer time
    assert assignment.due_for("0071") == datetime(2027, 3, 20, 11, tzinfo=UTC)
    assert assignment.heading.due == "5 Mar 2027, 23:59 EST"


@pytest.mark.parametrize(
    ("minutes", "lost"),
    [(-5, 0), (0, 0), (15, 0), (16, 0.1), (1440, 0.1), (1441, 0.2), (4320, 0.3), (4321, 1)],
)
def test_late_penalty(load, minutes, lost):
    assignment = load(
        TITLE + "due = 2027-03-05T12:00:00Z\n" + WHIRL + '[late]\npenalty = "10%"\n'
        'grace = "15 min"\ncutoff = "3 days"\n[extensions]\nbob = 2027-04-01'
    )
    submitted = datetime(2027, 3, 5, 12, tzinfo=UTC) + timedelta(minutes=minutes)
    assert assignment.late_penalty("ann", submitted) == pytest.approx(lost)
    assert assignment.late_penalty("bob", submitted) == 0


def test_givens_are_fixed_and_narrowed_in_the_printed_unit(load):
    assignment = load(
        TITLE + WHIRL + '[problem.givens]\ndiameter = "1.25 cm"\nbearings = "long"\nstress = 70\n'
        'mass = { from = 10, to = "12000 g", step = 1 }\nlength = { one_of = [500, "0.6 m"] }'
    )
    drawn = [assignment.problems[0][0].problem.draw(seed).givens for seed in range(30)]
    assert {(g["bearings"], g["diameter"], g["stress"]) for g in drawn} == {("long", 0.0125, 70e6)}
    assert {g["mass"] for g in drawn} == {10, 11, 12}
    assert {g["length"] for g in drawn} == {0.5, 0.6}


def test_a_bare_given_is_in_inches_on_a_us_sheet(load):
    assignment = load(TITLE + 'units = "us"\n' + WHIRL + "givens.diameter = 0.5")
    assert assignment.problems[0][0].problem.fixed == {"diameter": 0.0127}


def test_a_list_is_fixed_or_narrowed_entry_by_entry(load):
    start = TITLE + '[[problem]]\nid = "three-rotor"\ngivens.inertias = '
    fixed = load(start + '[1, "2 kg m^2", 3]').problems[0][0].problem
    assert fixed.fixed == {"inertias": (1, 2, 3)}
    narrowed = load(start + "[6, { from = 8, to = 9, step = 1 }, 7]").problems[0][0].problem
    drawn = {tuple(narrowed.draw(seed).givens["inertias"]) for seed in range(12)}
    assert drawn == {(6, 8, 7), (6, 9, 7)}


@pytest.mark.parametrize("weights", ["[3, 1]", "{ load = 3 }"])
def test_points_are_shared_by_weight_among_the_parts_set(load, weights):
    text = TITLE + WHIRL + f'points = 8\nparts = ["load", "deflection"]\nweights = {weights}'
    (task,) = load(text).problems[0]
    parts = task.parts_of(task.problem.draw(1))
    assert [part.name for part in parts] == ["deflection", "load"]
    assert task.points_for(parts) == [2, 6]


FAULTS = [
    (WHIRL, "there is no title"),
    (TITLE, "sets 0 problems"),
    ("title = “Homework”\n" + WHIRL, "line 1.*curly"),
    ('title = "Homework”\n' + WHIRL, "line 1.*curly"),
    ("title = 3\n" + WHIRL, "title must be text"),
    (TITLE + "titel = 1\n" + WHIRL, "'titel'.*Did you mean 'title'"),
    (TITLE + WHIRL + "due = 2027-03-05", "problem 1.*'due'.*top of the file"),
    (TITLE + '[problem]\nid = "whirl-range"', r"\[\[problem\]\]"),
    (TITLE + WHIRL + 'id = "two-rotor"', "line 4.*set twice"),
    (TITLE + '[[problem]]\nid = "whirl-rang"', "problem 1.*Did you mean 'whirl-range'"),
    (TITLE + "[[problem]]\npoints = 1", "one of id, file and one_of"),
    (TITLE + '[[problem]]\none_of = ["whirl-range", {id="two-rotor", points=2}]', "entry 2"),
    (TITLE + WHIRL + "points = -1", "points must lie"),
    (TITLE + WHIRL + "points = nan", "points must lie"),
    (TITLE + WHIRL + 'points = "5"', "points must be a number"),
    (TITLE + WHIRL + 'parts = ["lode"]', "parts.*Did you mean 'load'"),
    (TITLE + WHIRL + "parts = []", "parts is empty"),
    (TITLE + WHIRL + "weights = [1, 2]", "list of parts"),
    (TITLE + WHIRL + "weights = { load = -1 }", "weights.load"),
    (TITLE + WHIRL + "tolerance = 2", 'tolerance = 2 is unclear.*"2%"'),
    (TITLE + WHIRL + "tolerance = 2%", "line 4.*quotation marks"),
    (TITLE + WHIRL + 'tolerance = { load = "0%" }', "tolerance.load must lie"),
    (TITLE + WHIRL + "[marking]\ntolerance = 0.02", r"\[marking\].*unclear"),
    (TITLE + WHIRL + "[marking]\nfollow_through = 50", "unclear"),
    (TITLE + WHIRL + '[marking]\nrepeats = "worst"', '"last", "first", "best"'),
    (TITLE + WHIRL + '[marking]\ndrop = ["2a"]', "drop.*2a"),
    (TITLE + WHIRL + "givens.mass = -4", "givens.mass.*greater than zero"),
    (TITLE + WHIRL + 'givens.mass = "4 m"', "givens.mass"),
    (TITLE + WHIRL + 'givens.mass = "1,200"', "givens.mass"),
    (TITLE + WHIRL + "givens.mas = 4", "Did you mean 'mass'"),
    (TITLE + WHIRL + "givens.mass = [4, 5]", "one_of"),
    (TITLE + WHIRL + "givens.mass = { from = 4, to = 5 }", "step"),
    (TITLE + WHIRL + "givens.mass = { from = 5, to = 4, step = 1 }", "givens.mass.*above"),
    (TITLE + WHIRL + 'givens.bearings = "lung"', "Did you mean 'long'"),
    (TITLE + 'due = "05/03/2027"\n' + WHIRL, "not a date"),
    (TITLE + "due = 2027-03-05 17:00\n" + WHIRL, "17:00:00"),
    (TITLE + 'timezone = "Berlin"\n' + WHIRL, "Europe/Berlin"),
    (TITLE + 'url = "hw.example.edu"\n' + WHIRL, "https://"),
    (TITLE + WHIRL + '[late]\npenalty = "10%"', "without a due date"),
    (TITLE + "due = 2027-03-05\n" + WHIRL + "[late]\ngrace = 15", "length of time"),
    (TITLE + "due = 2027-03-05\n" + WHIRL + "[extensions]\na.b = 2027-03-06", "quotation"),
    (TITLE + WHIRL + '[server]\nshow_marks = "after-due"', "needs a due date"),
    (TITLE + WHIRL + "[server]\nattempts = 0", "at least 1"),
]


@pytest.mark.parametrize(("text", "message"), FAULTS, ids=[message for _, message in FAULTS])
def test_a_fault_names_the_file_the_key_and_the_remedy(load, text, message):
    with pytest.raises(InputError, match=f"hw.toml: .*{message}"):
        load(text)


def test_every_commented_setting_of_the_starter_is_valid(load, tmp_path):
    assignment, _ = start_assignment(tmp_path / "new")
    text = re.sub(r'(?m)^# (?=[\w."]+ = )', "", assignment.read_text(encoding="utf-8"))
    loaded = load(text.replace('units = "US"', ""))
    assert loaded.server.attempts == 5
    assert loaded.problems[1][0].problem.draw(1).givens["bearings"] == "long"


@pytest.mark.parametrize("zone", ["america/new_york", " America/New York"])
def test_a_time_zone_is_known_however_it_is_typed(load, zone):
    due = load(TITLE + f'due = 2027-03-05 17:00:00\ntimezone = "{zone}"\n' + WHIRL).due
    assert due.utcoffset().total_seconds() == -5 * 3600


def test_the_examples_in_the_manual_are_valid(load):
    page = (Path(__file__).parents[3] / "docs" / "assignment.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert len(examples) > 2
    for example in examples:
        assignment = load(example if example.startswith("title") else TITLE + example)
        assert all(task.problem.draw(1).answers for each in assignment.problems for task in each)
