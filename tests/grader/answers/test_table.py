"""Tables, which are marked cell by cell."""

from itertools import product
from random import Random

import numpy as np
import pytest

from eigensheet import Policy, Status, get_problem
from eigensheet.grader.simulation import by_hand

TABLES = [
    "holzer",
    "stodola",
    "matrix-iteration",
    "central-difference",
    "rayleigh-shaft",
    "two-plane-balance",
]
HOLZER = {"inertias": [2, 3, 1], "stiffnesses": [100e3, 50e3, 40e3], "trial_frequency": 100.0}
BY_HAND = [(1, 10000, 10000, 0.25), (0.75, 22500, 32500, 0.65), (0.1, 2000, 34500, 0.345)]
SLIPPED = "1, 10000, 10000, 0.25\n0.75, 22500, 32500, 0.5\n0.25, 5000, 37500, 0.375"


def marks(typed, policy=None, **others):
    variant = get_problem("holzer").with_parts("table").with_givens(**HOLZER)
    return variant.grade({"table": typed, **others}, policy=policy or Policy()).parts


def laid_out(row, between="\n", before="", after=""):
    return (
        before + between.join(row.format(*each, n=3 - i) for i, each in enumerate(BY_HAND)) + after
    )


@pytest.mark.parametrize(
    "typed",
    [
        laid_out("{}, {}, {}, {}", "; ", "[", "]"),
        laid_out("{} {} {} {}", "\r"),
        laid_out("{},{},{},{}"),
        laid_out("{} {} {} {}", " "),
        laid_out("[{:.3e} {:.3e} {:.3e} {:.3e}]", "\n ", "[", "]"),
        laid_out("Rotor {n}\t{}\t{}\t{}\t{}", "\r\n", "\tθ\tIω²θ\tSum\tTwist\r\n", "\r\n"),
        laid_out("{n}\t{}\t{}\t{}\t{}"),
        laid_out("{};{};{};{}").replace(".", ","),
        laid_out(
            "| {n} | {} | {} | {} | {} |", "\n", "| n | a | b | c | d |\n|---|---|---|---|---|\n"
        ),
        laid_out("{} & {} & {} & {}", r" \\ ", r"\begin{bmatrix}", r"\end{bmatrix}"),
        laid_out("[{} {}\n {} {}]", "\n ", "[", "]"),
        laid_out("| Rotor {n} | {} | {} | {} | {} |"),
        "T =\n 1.0e+04 *\n\n 0.0001 1 1 2.5e-5\n 7.5e-5 2.25 3.25 6.5e-5\n 1e-5 0.2 3.45 3.45e-5",
        laid_out("{} rad, {} N m, {} N·m, {}"),
        laid_out("{}, {}, {}, {}", after="\nSo, as shown, it is small, I think"),
        laid_out("{}\t{}\t{}\t{}", "\n\t\t\t\n"),
        laid_out("| {} | {} | {} | {}"),
        laid_out("| {} | {} | {} | {} |", before="| | | | |\n|---|---|---|---|\n"),
        laid_out("{n}: {}, {}, {}, {}"),
    ],
)
def test_a_table_is_read_as_people_lay_it_out(typed):
    found = marks(typed)["table"]
    assert found.status is Status.CORRECT, found.feedback


def test_one_slip_costs_one_cell_and_is_carried_into_later_parts():
    found = marks(SLIPPED, residual="-0.125")
    table = found["table"]
    assert (table.status, table.score) == (Status.PARTIAL, pytest.approx(11 / 12))
    assert table.cells[1] == ("correct", "correct", "correct", "wrong")
    assert table.cells[2] == ("follow-through",) * 4
    assert "'Rotor 2', column 4" in table.feedback
    assert found["residual"].status is Status.FOLLOW_THROUGH
    assert marks("", residual="-0.125")["residual"].status is Status.WRONG
    strict = marks(SLIPPED, Policy(follow_through=0.0))["table"]
    assert strict.score == pytest.approx(7 / 12)


def test_cells_that_are_left_out_cost_only_themselves():
    found = marks("1, ?, 10000, 0.25\n0.75, 22500, 32500, 0.65")["table"]
    assert found.score == pytest.approx(7 / 12) and "5 cells are empty" in found.feedback


def test_zeros_do_not_follow_from_each_other():
    assert marks("0, 0, 0, 0\n" * 3)["table"].status is Status.WRONG


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("1, 2, 3\n1, 2, 3, 4", "The row 'Rotor 3' needs 4 entries"),
        ("1, 2, 3, 4\n" * 4, "needs 3 rows"),
        ("1, 2, 3, 4\n1, x7, 3, 4", "'Rotor 2', column 2"),
        ("1 " * 3000, "longer than 4,000"),
    ],
)
def test_a_table_that_cannot_be_read_names_the_place(typed, words):
    found = marks(typed)["table"]
    assert found.status is Status.UNREADABLE and words in found.feedback


@pytest.mark.parametrize("id", TABLES)
def test_honest_rounding_earns_every_cell(id):
    for seed in range(30):
        variant = get_problem(id).with_parts("table").draw(seed, units=("SI", "US")[seed % 2])
        typed = by_hand(variant, Random(seed))["table"]
        assert variant.grade({"table": typed}).parts["table"].status is Status.CORRECT, seed


def cells(id, seed=1):
    variant = get_problem(id).with_parts("table").draw(seed)
    return variant, variant.parts["table"].key.values


def test_the_iteration_tables_are_powers_of_the_dynamic_matrix():
    variant, table = cells("matrix-iteration")
    k = variant.givens["stiffnesses"]
    stiffness = [[k[0] + k[1], -k[1], 0], [-k[1], k[1] + k[2], -k[2]], [0, -k[2], k[2]]]
    dynamic = np.linalg.solve(stiffness, np.diag(variant.givens["masses"]))
    shape = np.linalg.matrix_power(dynamic, 3) @ np.ones(3)
    assert table["Pass 3", "shape_3"] == pytest.approx(shape[2] / shape[0])

    variant, table = cells("stodola")
    g = variant.givens
    dynamic = np.array([[g["a_11"], g["a_12"]], [g["a_12"], g["a_22"]]]) @ np.diag(g["masses"])
    shape = np.linalg.matrix_power(dynamic, 3) @ np.ones(2)
    assert table["Pass 3", "ratio"] == pytest.approx(shape[1] / shape[0])


def test_the_central_differences_are_those_of_the_closed_form():
    variant, table = cells("central-difference")
    g = variant.givens
    angle = 2 * np.arcsin(g["time_step"] * np.sqrt(g["stiffness"] / g["mass"]) / 2)
    exact = g["force"] / g["stiffness"] * (1 - np.cos(angle * np.arange(1, 6)))
    assert [table[f"Step {n}", "displacement"] for n in range(5)] == pytest.approx(exact)


def test_the_sums_give_the_problems_own_answers():
    variant, table = cells("rayleigh-shaft")
    square = 9.81 * table["Sum", "first"] / table["Sum", "second"]
    assert square**0.5 == pytest.approx(variant.answers["frequency"])

    variant, table = cells("two-plane-balance")
    g = variant.givens
    couple = np.sum(
        np.prod([g["masses"], g["radii"], g["positions"]], 0) * np.exp(1j * np.array(g["angles"]))
    )
    assert complex(table["Sum", "couple_x"], table["Sum", "couple_y"]) == pytest.approx(couple)


def test_a_half_filled_row_keeps_its_cells():
    found = marks("[1, 10000, 10000, 0.25; 0.75, 2.25e+04, ?, ?; ?, ?, ?, ?]")["table"]
    assert found.score == pytest.approx(6 / 12) and not found.doubt
    assert found.cells[1] == ("correct", "correct", "blank", "blank")


def test_named_rows_may_have_others_left_out():
    found = marks("Rotor 3: 1, 10000, 10000, 0.25\nRotor 1: 0.1, 2000, ?, ?")["table"]
    assert found.score == pytest.approx(6 / 12) and found.cells[1] == ("blank",) * 4


def test_a_heading_may_start_with_a_digit():
    found = marks(laid_out("{}, {}, {}, {}", before="theta, 1e4 I theta, sum, sum/k\n"))["table"]
    assert found.status is Status.CORRECT


# Each has its row, what is between cells and between rows, and its empty cell.
MARKED_FORMS = {
    "grid": ("{cells}", ", ", "; ", "?"),
    "lines": ("{cells}", ", ", "\n", "?"),
    "tight": ("{cells}", ",", "\n", "?"),
    "spaces": ("{cells}", " ", "\n", "?"),
    "dashes": ("{cells}", ", ", "\n", "-"),
    "underscores": ("{cells}", ", ", "\n", "_"),
    "dashes and spaces": ("{cells}", " ", "\n", "-"),
    "n/a": ("{cells}", " ", "\n", "NA"),
    "flat": ("{cells}", ", ", ", ", "?"),
    "named": ("{name}: {cells}", ", ", "\n", "?"),
    "named, with spaces": ("{name} {cells}", " ", "\n", "?"),
    "markdown": ("| {cells} |", " | ", "\n", ""),
    "named markdown": ("| {name} | {cells} |", " | ", "\n", ""),
    "csv": ("{cells}", ",", "\n", ""),
    "semicolons": ("{cells}", ";", "\n", ""),
    "latex": ("{cells}", " & ", r" \\ ", ""),
}
# The empty cells at either end of these are lost with the space round an answer.
PASTED_FORMS = {
    "pasted": ("{cells}", "\t", "\r\n", ""),
    "pasted with names": ("{name}\t{cells}", "\t", "\r\n", ""),
    "pasted with numbers": ("{number}\t{cells}", "\t", "\r\n", ""),
}


def patterns(count, chance):
    """Every pattern of four cells at every place, among cells that are filled at random."""
    for start, four in product(range(0, count - 2, 2), product((False, True), repeat=4)):
        share = chance.choice((0, 0.5, 1))
        pattern = [chance.random() < share for _ in range(count)]
        pattern[start : start + 4] = four
        if any(pattern[:count]):
            yield pattern[:count]


@pytest.mark.parametrize("form", [*MARKED_FORMS, *PASTED_FORMS])
@pytest.mark.parametrize(
    "id", ["holzer", "rayleigh-shaft", "central-difference", "matrix-iteration"]
)
def test_no_filled_cell_is_lost_in_silence(id, form):
    variant, table = cells(id)
    key = variant.parts["table"].key
    layout, between_cells, between_rows, empty = (MARKED_FORMS | PASTED_FORMS)[form]
    for pattern in patterns(len(table), Random(f"{id} {form}")):
        filled = {place for place, is_filled in zip(table, pattern, strict=True) if is_filled}
        rows = []
        for row in key.rows:
            places = [(row, c) for c in key.columns if (row, c) in table or not empty]
            texts = (
                f"{key.unit(p).from_si(table[p]):.5g}" if p in filled else empty for p in places
            )
            text = between_cells.join(texts)
            rows.append(layout.format(cells=text, name=row, number=row.split()[-1]))
        typed = between_rows.join(rows)
        found = variant.grade({"table": f"[{typed}]" if form == "grid" else typed}).parts["table"]
        is_seen = found.status is Status.UNREADABLE or found.doubt
        if not (form in PASTED_FORMS and is_seen):
            assert found.score == pytest.approx(len(filled) / len(table)), (typed, found.feedback)
            assert not is_seen, typed


@pytest.mark.parametrize("cell", ["0.3+", "(0.3", "1e", "x"])
@pytest.mark.parametrize(
    "layout",
    [
        "[1, 10000, 10000, 0.25; 0.75, 22500, 32500, {}; ?, ?, ?, ?]",
        "1, 10000, 10000, 0.25\n0.75, 22500, 32500, {}",
        "1\t10000\t10000\t0.25\n0.75\t22500\t32500\t{}",
    ],
)
def test_an_unfinished_cell_costs_only_itself_where_nobody_can_be_asked(layout, cell):
    assert marks(layout.format(cell))["table"].status is Status.UNREADABLE
    found = marks(layout.format(cell), Policy(benefit_of_doubt=True))["table"]
    assert found.score == pytest.approx(7 / 12) and found.cells[1][3] == "wrong"
    assert "could not be read" in found.doubt
    assert "'Rotor 2', column 4 could not be read" in found.feedback


def test_a_table_with_only_unfinished_cells_is_unreadable():
    found = marks("0.3+, ?, ?, ?", Policy(benefit_of_doubt=True))["table"]
    assert found.status is Status.UNREADABLE and "column 1" in found.feedback
