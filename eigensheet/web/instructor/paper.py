"""The desk for a paper exam: handwriting beside its reading, stray pages, and the working."""

import io
from dataclasses import dataclass

from flask import Blueprint, Response, abort, g, render_template, request, send_file
from flask.typing import ResponseReturnValue

from eigensheet.course.grading import decisions
from eigensheet.course.grading.holding import FOLLOWS
from eigensheet.course.grading.papers import Box, Paper
from eigensheet.course.issuing import spares
from eigensheet.course.term import paper_desk
from eigensheet.errors import InputError
from eigensheet.grader.marks import Mark
from eigensheet.sheets import content
from eigensheet.submissions.paper.scans import picture_of
from eigensheet.web.classroom import Classroom, Edition
from eigensheet.web.instructor.lookup import campus, done, for_staff, room_of, student_in

pages = Blueprint("paper", __name__, url_prefix="/a/<name>/paper")

TILES, STRAYS = 48, 12  # on one page


@dataclass(frozen=True)
class Tile:
    student_id: str
    label: str
    box: Box
    seen: str
    question: content.Question
    key: str
    mark: Mark | None  # None for a part that is dropped
    cause: str  # why it waits, if it does

    @property
    def outcome(self) -> str:
        if self.cause:
            return self.cause
        if self.mark is None:
            return "Dropped"
        score, most = map(content.points_text, (self.mark.score, self.mark.max_score))
        is_partial = 0 < self.mark.score < self.mark.max_score
        return f"{'Part marks' if is_partial else self.mark.status.capitalize()}: {score} of {most}"


@pages.get("")
@for_staff
def readings(name: str) -> str:
    room = room_of(name)
    results, edition = room.results(), room.edition()
    lines = [each for each in results.review if each.on_paper and each.label]
    held = {(each.student_id, each.label): each.cause for each in lines}
    views: dict[str, list[tuple[str, str]]] = {"waiting": [], "accepted": [], "confirmed": []}
    for label in edition.course.labels:
        for id, paper in edition.stack.papers.items():
            if (box := paper.boxes.get(label)) and (cause := held.get((id, label))) != FOLLOWS:
                is_seen = box.is_confirmed or box.doubt
                views["waiting" if cause else "confirmed" if is_seen else "accepted"].append(
                    (id, label)
                )
    shown = views.get(view := request.args.get("view", "waiting"))
    if shown is None:
        abort(404)
    start = max(0, request.args.get("start", 0, type=int))
    return render_template(
        "teach/paper.html",
        name=name,
        edition=edition,
        ties=spares.read_ties(room.folder, edition.course.record),
        view=view,
        counts={each: len(found) for each, found in views.items()},
        tiles=[_tile(room, edition, *each) for each in shown[start : start + TILES]],
        after=start + TILES if view != "waiting" and start + TILES < len(shown) else 0,
        strays=edition.stack.strays[:STRAYS],
        held=sum(each.is_held for each in results.marked.values()),
        is_reading=campus().is_catching_up(campus().term.slot(name) or abort(404), room),
    )


@pages.post("/reading")
@for_staff
def confirm(name: str) -> ResponseReturnValue:
    """Also gives a mark, if the form has one."""
    room, form = room_of(name), request.form
    edition, id, label = room.edition(), student_in(room), form["label"]
    sheet, paper = edition.sheet(id), _paper(edition, id)
    score, note = form.get("give") or form.get("score", ""), form.get("note", "")
    if "comment" in form:
        score, _, note = form["comment"].partition(" ")
    text = "" if "blank" in form else form["text"].strip()
    if not (text or score or "blank" in form):
        raise InputError("Type what is written, or press Blank.")
    if note and not score:
        raise InputError("Give the points that go with this comment.")
    made = [paper_desk.confirm(edition.course, sheet, paper, label, form["seen"], text)]
    if score:
        made.append(paper_desk.give_marks(made[0], sheet, score, note))
    decisions.record(room.folder, g.person.name, made[::-1])
    tile = _tile(room, room.edition(), id, label)
    if request.accept_mimetypes.best == "application/json":
        return {"outcome": tile.outcome, "seen": tile.seen, "text": tile.box.text}
    if "working" in form:
        return done(f"{label}. {tile.outcome}", ".working", name=name, id=id, label=label)
    return done(f"{label}. {tile.outcome}", ".readings", name=name)


@pages.get("/working")
@for_staff
def working(name: str) -> str:
    room = room_of(name)
    edition, id = room.edition(), student_in(room)
    paper = _paper(edition, id)
    if (label := request.args.get("label", next(iter(paper.boxes)))) not in paper.boxes:
        abort(404)
    others = (each for _, each in campus().classrooms() if each is not room)
    elsewhere = (decision for each in others for decision in each.edition().decisions)
    marked, papers = room.results().marked, edition.stack.papers
    later = (each for each in [*papers][[*papers].index(id) + 1 :] if label in papers[each].boxes)
    lost = (
        each
        for each in later
        for work in marked[each].works
        for outcome in work.outcomes
        if outcome.label == label and outcome.score < outcome.max_score
    )
    return render_template(
        "teach/working.html",
        name=name,
        course=edition.course,
        paper=paper,
        tile=_tile(room, edition, id, label),
        scans=paper_desk.working(edition.sheet(id), paper, label),
        comments=paper_desk.comments(label, edition.decisions, elsewhere),
        following=next(lost, None),
    )


@pages.post("/page")
@for_staff
def place_page(name: str) -> ResponseReturnValue:
    edition, form = room_of(name).edition(), request.form
    if not (id := "" if "aside" in form else form["id"]) and "aside" not in form:
        raise InputError("Choose whose page this is.")
    made = paper_desk.place_page(edition.course, edition.stack, form["scan"], id)
    decisions.record(edition.course.folder, g.person.name, [made])
    return done(f"The page is {'added' if id else 'set aside'}.", ".readings", name=name)


@pages.post("/spare")
@for_staff
def tie_spare(name: str) -> ResponseReturnValue:
    course, spare, id = room_of(name).edition().course, request.form["spare"], request.form["id"]
    spares.tie(course.folder, course.record, spare, id)
    return done(f"{spare} is {course.names.get(id) or id or 'nobody'}’s.", ".readings", name=name)


@pages.get("/picture")
@for_staff
def picture(name: str) -> Response:
    """Always a JPEG that we wrote, and never an upload as it came."""
    edition, label = room_of(name).edition(), request.args.get("label")
    scan = next((each for each in edition.handed.scans if each.id == request.args["scan"]), None)
    build = edition.course.folder
    if not scan or not picture_of(build, scan.id).is_file() or label not in (None, *scan.readings):
        abort(404)
    if label:
        return send_file(io.BytesIO(paper_desk.cut_out(build, scan, label)), "image/jpeg")
    return send_file(picture_of(build, scan.id).absolute(), "image/jpeg")


def _paper(edition: Edition, id: str) -> Paper:
    return edition.stack.papers.get(id) or abort(404)


def _tile(room: Classroom, edition: Edition, id: str, label: str) -> Tile:
    standing, box = room.standing(id, edition), edition.stack.papers[id].boxes[label]
    exercise = next(e for e in standing.sheet.exercises if any(a.label == label for a in e.asks))
    question, found = edition.kept(id).questions(exercise)[label], standing.assessment
    key, cause = content.answer_text(exercise, question.part), found.held.get(label, "")
    return Tile(id, label, box, paper_desk.seen(box), question, key, found.marks.get(label), cause)
