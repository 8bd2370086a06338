"""The review desk, and marks set from a student's page."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from flask import Blueprint, abort, g, render_template, request
from flask.typing import ResponseReturnValue

from eigensheet.course.grading import decisions
from eigensheet.course.grading.decisions import Decision
from eigensheet.course.term import desk, uploads
from eigensheet.course.term.folder import Slot
from eigensheet.errors import InputError
from eigensheet.grader.marks import Mark
from eigensheet.sheets import content
from eigensheet.web.classroom import Classroom
from eigensheet.web.instructor import paper
from eigensheet.web.instructor.lookup import campus, done, for_staff, room_of, student_in
from eigensheet.web.sign_in import Role

pages = Blueprint("desk", __name__)
pages.register_blueprint(paper.pages)

MOST_CASES, MOST_ITEMS, MOST_RULINGS = 20, 50, 15  # on one page; more come as these are settled
_SCORES = {"full": "100%", "none": "0"}


@dataclass(frozen=True)
class Row:
    item: desk.Item
    file: Mapping[str, str]  # the address's arguments, where it came from an upload
    mark: Mark | None = None
    typed: str = ""
    key: str = ""
    question: content.Question | None = None


@dataclass(frozen=True)
class Card:
    slot: Slot
    room: Classroom
    case: desk.Case
    rows: list[Row]


@pages.get("/desk")
@for_staff
def cases() -> str:
    only = request.values.get("a")
    rooms = [(slot, room) for slot, room in campus().classrooms() if only in (None, slot.name)]
    waiting = [(slot, room, case) for slot, room in rooms for case in room.cases()]
    on_paper = Counter[tuple[str, str]]()
    for slot, room, case in (each for each in waiting if each[2].on_paper):
        on_paper[slot.name, room.edition().course.assignment.title] += len(case.items)
    waiting = [each for each in waiting if not each[2].on_paper]
    waiting.sort(key=lambda each: not each[2].is_request)
    rulings = [(s, room, r) for s, room in rooms for r in decisions.read_rulings(room.folder)]
    rulings.sort(key=lambda each: each[2].at, reverse=True)
    return render_template(
        "teach/desk.html",
        only=only,
        on_paper=on_paper,
        cards=[Card(*each, _rows(*each)) for each in waiting[:MOST_CASES]],
        cases=len(waiting),
        items=sum(len(case.items) for *_, case in waiting),
        rulings=rulings[:MOST_RULINGS],
        is_reading=any([campus().is_catching_up(slot, room) for slot, room in rooms]),  # noqa: C419
    )


@pages.post("/a/<name>/settle")
@for_staff
def settle(name: str) -> ResponseReturnValue:
    room, form = room_of(name), request.form
    if not (keys := list(dict.fromkeys(form.getlist("item")))):
        raise InputError("Tick at least one student.")
    typed = (case for case in room.cases() if not case.on_paper)
    waiting = {item.key: (case, item) for case in typed for item in case.items}
    if not waiting.keys() >= set(keys):
        raise InputError(
            "This has been settled, or has changed, since you saw it. Reload the page."
        )
    made = [_decision(room, *waiting[key]) for key in keys]
    decisions.record(room.folder, g.person.name, made)
    return done(f"Settled: {len(made)}.", ".cases", a=form.get("a"))


@pages.post("/a/<name>/mark")
@for_staff
def set_mark(name: str) -> ResponseReturnValue:
    room, form = room_of(name), request.form
    id, edition = student_in(room), room.edition()
    if "answers" in form:
        made = desk.type_in(edition.course, id, form["answers"])
    else:
        label, found = form["label"], room.standing(id, edition).assessment
        seen, note = form.get(f"seen-{label}"), form["note"]
        made = desk.mark(edition.course, id, found, label, form["score"], seen=seen, note=note)
    decisions.record(room.folder, g.person.name, [made])
    return done("The mark is changed.", "assignment.student", name=name, id=id)


@pages.post("/a/<name>/undo")
@for_staff
def undo(name: str) -> ResponseReturnValue:
    room, number = room_of(name), request.form.get("ruling", 0, type=int)
    made = (
        d for r in decisions.read_rulings(room.folder) if r.number == number for d in r.decisions
    )
    if g.person.role is not Role.INSTRUCTOR and any(d.kind is decisions.Kind.ATTEMPT for d in made):
        abort(403, "Only an instructor can take an attempt back.")
    decisions.undo(room.folder, g.person.name, number)
    if "id" in request.form:
        return done("That is undone.", "assignment.student", name=name, id=student_in(room))
    return done("That is undone.", ".cases", a=request.form.get("a"))


def _decision(room: Classroom, case: desk.Case, item: desk.Item) -> Decision:
    form, edition = request.form, room.edition()
    action, note, id = form["do"], form.get("note", ""), item.line.student_id
    if action == "keep":
        return desk.keep_as_it_is(item, note)
    if action == "answers" and len(form.getlist("item")) == 1:
        return desk.type_in(edition.course, form["id"], form["answers"], item)
    if action not in (*_SCORES, "score") or id not in edition.course.names:
        abort(400)
    return desk.mark(
        edition.course,
        id,
        room.standing(id, edition).assessment,
        case.label,
        _SCORES.get(action) or form["score"],
        seen=form.get(f"seen-{item.key}"),
        note=note,
        settles=item.key,
    )


def _rows(slot: Slot, room: Classroom, case: desk.Case) -> list[Row]:
    edition, rows = room.edition(), []
    names = [each.name for each in uploads.listed(slot.submissions)]
    for item in case.items[:MOST_ITEMS]:
        id, source = item.line.student_id, item.line.source.replace("\\", "/")
        file = next(
            ({"file": n, "within": source.partition(f"{n}/")[2]} for n in names if n in source), {}
        )
        if item.request and item.request.file:
            file = {"file": item.request.file, "id": id}
        row = Row(item, file)
        if case.label:
            standing = room.standing(id, edition)
            found = standing.assessment
            for exercise in standing.sheet.exercises if case.label in found.marks else ():
                if question := edition.kept(id).questions(exercise).get(case.label):
                    chosen = found.chosen.get(case.label)
                    typed = chosen.answers[case.label] if chosen else ""
                    key = content.answer_text(exercise, question.part)
                    row = Row(item, file, found.marks[case.label], typed, key, question)
        rows.append(row)
    return rows
