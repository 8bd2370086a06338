"""The review desk, and marks set from a student's page."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from flask import Blueprint, abort, g, render_template, request
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.evaluation import by_hand
from eigensheet.course.marking import desk, dropped_files, explaining, marking_queue
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.errors import Conflict, InputError
from eigensheet.grader.marks import Mark
from eigensheet.lms.student_lookup import Directory
from eigensheet.sheets import content
from eigensheet.web.instructor import paper
from eigensheet.web.instructor.lookup import (
    assignment_of,
    course,
    done,
    for_staff,
    student_in,
    what_counts,
)
from eigensheet.web.sign_in import Role

pages = Blueprint("desk", __name__)
pages.register_blueprint(paper.pages)

MOST_CASES, MOST_ITEMS, MOST_DECISIONS = 20, 50, 15  # on one page; more come as these are settled
_SCORES = {"full": "100%", "none": "0"}


@dataclass(frozen=True)
class Row:
    item: desk.Item
    file: Mapping[str, str]  # the address's arguments, where it came from an upload
    mark: Mark | None = None
    typed: str = ""
    key: str = ""
    question: content.Question | None = None
    cells: Sequence[Sequence[tuple[str, str]]] = ()  # of a table


@dataclass(frozen=True)
class Card:
    assignment: CourseAssignment
    case: desk.Case
    rows: list[Row]


@pages.get("/desk")
@for_staff
def cases() -> str:
    only, seq = request.values.get("a"), course().seq
    shown = [each for each in course().assignments() if only in (None, each.name)]
    for assignment in shown:
        background.catch_up(course(), assignment)
    waiting = [(assignment, case) for assignment in shown for case in desk.waiting(assignment)]
    on_paper = Counter[tuple[str, str]]()
    for assignment, case in (each for each in waiting if each[1].on_paper):
        if case.items[0].line.code not in by_hand.CAUSES:
            on_paper[assignment.name, assignment.settings.title] += len(case.items)
    to_mark = {each: sum(len(q.waiting) for q in marking_queue.queues(each)) for each in shown}
    waiting = [each for each in waiting if not each[1].on_paper]
    waiting.sort(key=lambda each: not each[1].is_request)
    decided = [(each, made) for each in shown for made in explaining.decisions_in(each.shared())]
    decided.sort(key=lambda each: (each[1].at, each[1].number), reverse=True)
    has_strays = any(case.items[0].given_id for _, case in waiting)
    return render_template(
        "teach/desk.html",
        only=only,
        seq=seq,
        on_paper=on_paper,
        to_mark={each: count for each, count in to_mark.items() if count},
        withdrawn=Directory(course().withdrawn().values() if has_strays else ()),
        cards=[Card(*each, list(_rows(*each))) for each in waiting[:MOST_CASES]],
        cases=len(waiting),
        items=sum(len(case.items) for _, case in waiting),
        decided=decided[:MOST_DECISIONS],
        is_reading=any(map(dropped_files.is_behind, shown)),
    )


@pages.post("/a/<name>/settle")
@for_staff
def settle(name: str) -> ResponseReturnValue:
    assignment, form = assignment_of(name), request.form
    if not (keys := list(dict.fromkeys(form.getlist("item")))):
        raise InputError("Tick at least one student.")
    action, note, marked = form["do"], form.get("note", ""), set[str]()
    before: dict[str, float | None] = {}  # the score of whoever is given a row

    def decisions(case: desk.Case, item: desk.Item) -> list[desk.Decision]:
        id = item.line.student_id
        if action == "keep":
            return []
        if action == "accept":
            return [desk.accept(assignment, item)]
        if action == "assign":
            assigned = desk.assign(assignment, form["id"], item)
            before[form["id"]] = assignment.evaluate(form["id"]).score
            return [assigned]
        if action == "answers" and len(keys) == 1:
            return [desk.type_in(assignment, form["id"], form["answers"], item)]
        if action not in (*_SCORES, "score") or id not in assignment.built.names:
            abort(400)
        marked.update([id] if case.label and not assignment.settings.is_external else [])
        score, answer = _SCORES.get(action) or form["score"], form.get(f"seen-{item.key}")
        evaluation, seen = assignment.evaluate(id), form.get("seq", type=int)
        return [desk.mark(evaluation, case.label, score, note, seen_answer=answer, seen=seen)]

    desk.settle(assignment, g.person.name, keys, note, decisions)
    overruled = (
        f"{assignment.built.names[id] or id}: {what_counts(assignment, id)}"
        for id in sorted(marked)
        if "" in assignment.evaluate(id).assessment.overrides
    )
    moved = (
        f"{assignment.built.names[id] or id}: {what_counts(assignment, id)}"
        + ("" if was is None else f" It was {content.points_text(was)}.")
        for id, was in before.items()
    )
    return done(" ".join([f"Settled: {len(keys)}.", *overruled, *moved]), ".cases", a=form.get("a"))


@pages.post("/a/<name>/mark")
@for_staff
def set_mark(name: str) -> ResponseReturnValue:
    assignment, form = assignment_of(name), request.form
    id = student_in(assignment)

    def decisions() -> list[desk.Decision]:
        if "answers" in form:
            return [desk.type_in(assignment, id, form["answers"])]
        label, score, note = form["label"], form["score"], form["note"]
        if assignment.settings.is_external:
            return [desk.outside_mark(assignment.evaluate(id), score, form.get("was"))]
        answer, seen = form.get(f"seen-{label}"), form.get("seq", type=int)
        return [
            desk.mark(assignment.evaluate(id), label, score, note, seen_answer=answer, seen=seen)
        ]

    desk.decide(assignment, g.person.name, decisions)
    saved = "The answers are saved." if "answers" in form else "The mark is saved."
    told = f"{saved} {what_counts(assignment, id)}"
    return done(told, "assignment.student", name=name, id=id)


@pages.post("/a/<name>/marks")
@for_staff
def set_marks(name: str) -> ResponseReturnValue:
    """Save whichever of a student's marks and notes have been edited in place."""
    assignment, form = assignment_of(name), request.form
    id, seen = student_in(assignment), form.get("seq", type=int)
    edited = [
        label
        for label in form.getlist("label")
        if any(
            form[f"{key}-{label}"].strip() != form[f"was-{key}-{label}"]
            for key in ("score", "note")
        )
    ]

    def decisions() -> Iterator[desk.Decision]:
        evaluation = assignment.evaluate(id)
        if form["sheet"] != evaluation.sheet.code:
            raise Conflict("The sheet has been changed since you opened it, so nothing was saved.")
        for label in edited:
            score, note, answer = (form[f"{key}-{label}"] for key in ("score", "note", "seen"))
            if score.strip() == form[f"was-score-{label}"] != "" and label in evaluation.parts:
                score = f"{evaluation.parts[label].score:.9f}"  # which its box has rounded
            elif not score.strip():
                raise InputError(
                    f"{label} has no mark, so nothing was saved. To go back to the automatic one, "
                    "undo yours in the history."
                )
            try:
                yield desk.mark(evaluation, label, score, note, seen_answer=answer, seen=seen)
            except InputError as error:
                raise type(error)(f"{label}. {error}") from None

    desk.decide(assignment, g.person.name, decisions)
    whose = assignment.built.names[id] or id
    saved = f"Saved for {whose}: {', '.join(edited)}. " if edited else "No mark was changed. "
    told = saved + what_counts(assignment, id)
    if "then" in form and not edited:
        told = ""
    return done(told, "assignment.student", name=name, id=form.get("then", id))


@pages.post("/a/<name>/undo")
@for_staff
def undo(name: str) -> ResponseReturnValue:
    assignment, number = assignment_of(name), request.form.get("ruling", 0, type=int)
    try:
        desk.undo(assignment, g.person.name, number, g.person.role is Role.INSTRUCTOR)
    except desk.NotAllowed as error:
        abort(403, str(error))
    if "id" in request.form:
        return done("That is undone.", "assignment.student", name=name, id=student_in(assignment))
    return done("That is undone.", ".cases", a=request.form.get("a"))


def _rows(assignment: CourseAssignment, case: desk.Case) -> Iterator[Row]:
    for item in case.items[:MOST_ITEMS]:
        id, file = item.line.student_id, dropped_files.locate(assignment, item.line.source)
        if item.request and item.request.file:
            file = {"file": item.request.file, "id": id}
        evaluation = assignment.evaluate(id) if case.label else None
        if evaluation is None or case.label not in evaluation.parts:
            yield Row(item, file)
            continue
        exercise, chosen = evaluation.exercise_of(case.label), evaluation.assessment.chosen
        question = content.question(exercise, case.label)
        typed = chosen[case.label].answers[case.label] if case.label in chosen else ""
        mark = evaluation.parts[case.label]
        cells = content.marked_cells(question, mark) if mark.cells else []
        yield Row(item, file, mark, typed, content.key_lines(question), question, cells)
