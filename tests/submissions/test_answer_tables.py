from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from eigensheet.errors import InputError
from eigensheet.tables.table import write_csv
from eigensheet.tables.times import read_times


def answers(batch):
    return [(submission.student_id, submission.answers) for submission in batch.submissions]


def test_a_repeated_label_starts_another_submission(read, save):
    rows = "s1001,1a,1\ns1002,Q1(A),2\ns1001,1b,\ns1001,1a,3\n"
    batch = read(save(f"student_id,label,answer\n{rows}"))
    assert answers(batch) == [
        ("s1001", {"1a": "1", "1b": ""}), ("s1002", {"1a": "2"}), ("s1001", {"1a": "3"}),
    ]  # fmt: skip
    assert batch.submissions[0].places == {"1a": "row 2", "1b": "row 4"}
    assert not batch.review


def test_the_key_reads_back_with_its_units(read, tmp_path):
    write_csv(
        tmp_path / "key.csv",
        [
            ["student_id", "name", "label", "problem", "part", "answer", "unit"],
            ["s1001", "Alfa Example", "1a", "whirl", "speed", -3.2e-7, "rad/s"],
            ["s1001", "Alfa Example", "1b", "whirl", "sag", "-2 m/s^2", "mm/s^2"],
            ["s1001", "Alfa Example", "2a", "whirl", "ratio", "", "Hz"],
        ],
    )
    batch = read(tmp_path / "key.csv")
    assert answers(batch) == [("s1001", {"1a": "-3.2e-07 rad/s", "1b": "-2 m/s^2", "2a": ""})]
    assert not batch.review


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("1a", None),
        ("Q1A", None),
        ("Question 1 part a", None),
        ("1(a) Critical speed [rpm]", "rpm"),
        ("1a. Speed in rad/s (2 points)", "rad/s"),
        ("Speed (1a) (Hz)", "Hz"),
        ("1a_Hz", "Hz"),
        ("１ａ（Hz）", "Hz"),
        ("1a Speed, using 1b", None),
    ],
)
def test_wide_headings(read, save, heading, unit):
    (submission,) = read(save(f'Email,"{heading}"\ns1001@example.edu,5\n')).submissions
    assert (submission.answers, submission.units.get("1a")) == ({"1a": "5"}, unit)


def test_a_column_that_is_not_marked_is_reported(read, save):
    batch = read(save("student_id,1a,1a [Score],1a unit,1. A shaft,3c\ns1001,5,1,Hz,6,7\n"))
    assert answers(batch) == [("s1001", {"1a": "5 Hz"})]
    assert [line.text for line in batch.review] == ["6", "7"]


@pytest.mark.parametrize("file", ["google-forms-direct.csv", "microsoft-forms-saved-as.csv"])
def test_forms(read, save, samples, file):
    batch = read(save((samples / file).read_bytes().replace(b"Q1 ", b"Q2 ")), day_first=False)
    assert answers(batch) == [
        ("s1001", {"2a": "125"}), ("s1002", {"2a": "12,5"}), ("s1001", {"2a": "12.5"}),
    ]  # fmt: skip
    hour = 10 if "google" in file else 13  # Google's 1:15 PM is at GMT+3.
    assert batch.submissions[2].submitted == datetime(2026, 3, 2, hour, 15, 42, tzinfo=UTC)
    assert not batch.review


def test_every_bad_row_is_reviewed_and_stops_no_other(read, save):
    rows = 'nobody,1a,1\ns1001,9z,2\ns1002,1a,12,5\ns1002,1b,"4\ns1003,1a,5\n,1a,6\n'
    batch = read(save(f"student_id,label,answer\n{rows}"))
    assert answers(batch) == [("s1003", {"1a": "5"})]
    assert [line.place for line in batch.review] == [f"row {n}" for n in (2, 3, 4, 5, 7)]
    assert batch.unreadable == {"s1001", "s1002"}


def test_an_unquoted_decimal_comma_does_not_shift_answers(read, save):
    batch = read(save("student_id,1a,1b\ns1001,1,2\ns1002,12,5,\ns1003,3,4\n"))
    assert batch.unreadable == {"s1002"}


def test_decimal_commas_throughout_settle_three_decimals(read, save):
    batch = read(save("student_id;1a;1b\ns1001;1,234;12,5\n"))
    assert answers(batch) == [("s1001", {"1a": "1.234", "1b": "12,5"})]
    assert (
        read(save("student_id;1a;1b\ns1001;1,234;12.5\n")).submissions[0].answers["1a"] == "1,234"
    )


@pytest.mark.parametrize("cell", [date(2026, 5, 12), "12-May", "12. Mai", "12.05.2026", "#NAME?"])
def test_an_answer_spoilt_by_a_spreadsheet_is_withheld(read, tmp_path, cell):
    book = openpyxl.Workbook()
    for row in (["student_id", "1a", "1b"], ["s1001", cell, 2.5], ["s1002", cell]):
        book.active.append(row)
    book.save(tmp_path / "answers.xlsx")
    batch = read(tmp_path / "answers.xlsx")
    assert answers(batch) == [("s1001", {"1b": "2.5"})]
    assert (batch.submissions[0].withheld, batch.unreadable) == (("1a",), {"s1002"})
    assert all("spreadsheet" in line.cause for line in batch.review)


def test_an_unclear_time_keeps_the_answers(read, save):
    (submission,) = read(save("Timestamp,id,1a\n3/2/2026 9:05:07,s1001,5\n")).submissions
    assert (submission.answers, submission.submitted) == ({"1a": "5"}, None)
    assert "--day-first" in submission.time_fault


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14T18:00:00Z",
        "2026-03-14 19:00",
        "14/03/2026 19:00:00",
        "3/14/26 7:00 PM",
        "14.03.2026 19:00",
        "2026/03/14 1:00:00 PM EST",
        "2026/03/14 11:30:00 pm GMT+5:30",
        "Saturday, 14 March 2026, 7:00 PM",
        "46095.7916667",
    ],
)
def test_spellings_of_one_time(text):
    time = read_times([text], None, ZoneInfo("Europe/Berlin"))[text]
    assert time.moment == datetime(2026, 3, 14, 18, tzinfo=UTC)


@pytest.mark.parametrize(
    "text",
    ["soon", "2026-03-14 9:05 B", "9:05", "2026-03-14", "2026-03-14 9:05 IST", "31/31/26 1:00"],
)
def test_times_that_are_not_guessed(text):
    moment, fault = read_times([text], None, UTC)[text]
    assert moment is None
    assert text in fault


def test_an_unusable_table_stops_the_job_only_when_alone(read, save):
    bad = save("who,1a\ns1001,5\n", "bad.csv")
    with pytest.raises(InputError, match=r"bad\.csv, row 1: .*--id-column"):
        read(bad)
    batch = read(bad, save("student_id,1a\ns1002,6\n"))
    assert (answers(batch), len(batch.review)) == ([("s1002", {"1a": "6"})], 1)
    assert answers(read(bad, id_column="who")) == [("s1001", {"1a": "5"})]
    with pytest.raises(InputError, match="results, not answers"):
        read(save("student_id,name,score,max_score,1a\ns1001,A,1,1,1\n"))
