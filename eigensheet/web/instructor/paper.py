"""The desk for a paper exam: handwriting beside its reading, stray pages, and the working."""

import io
from dataclasses import dataclass

from flask import (
    Blueprint,
    Response,
    abort,
    g,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.evaluation import by_hand
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.holding import CAUSES, FOLLOWS
from eigensheet.course.evaluation.papers import Box
from eigensheet.course.issuing import spares
from eigensheet.course.marking import desk, dropped_files, paper_desk
from eigensheet.errors import InputError
from eigensheet.grader.marks import Mark
from eigensheet.sheets import content
from eigensheet.submissions.paper.scans import picture_of
from eigensheet.web.instructor.lookup import assignment_of, course, done, for_staff, student_in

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
    is_overridden: bool

    @property
    def outcome(self) -> str:
        if self.cause:
            return self.cause
        if self.mark is None:
            return "Dropped"
        score, most = map(content.points_text, (self.mark.score, self.mark.max_score))
        is_partial = 0 < self.mark.score < self.mark.max_score
        told = f"{'Part marks' if is_partial else self.mark.status.capitalize()}: {score} of {most}"
        warning = ", given by hand. A new reading, or Blank, takes that away."
        return told + warning * self.is_overridden


@pages.get("")
@for_staff
def readings(name: str) -> str:
    background.catch_up(course(), assignment_of(name))
    assignment = assignment_of(name)
    built, results, papers = assignment.built, assignment.results(), paper_desk.papers(assignment)
    held = {(e.student_id, e.label): e.code for e in results.review if e.on_paper and e.label}
    held = {box: code for box, code in held.items() if code not in by_hand.CAUSES}
    views: dict[str, list[tuple[str, str]]] = {"waiting": [], "accepted": [], "confirmed": []}
    for label in built.labels:
        for id, paper in papers.items():
            if label in assignment.sheet(id).written:
                continue
            if (box := paper.boxes.get(label)) and (code := held.get((id, label))) != FOLLOWS:
                is_seen = box.is_confirmed or box.doubt
                view = "waiting" if code else "confirmed" if is_seen else "accepted"
                views[view].append((id, label))
    if (shown := views.get(view := request.args.get("view", "waiting"))) is None:
        abort(404)
    start = max(0, request.args.get("start", 0, type=int))
    return render_template(
        "teach/paper.html",
        name=name,
        built=built,
        shared=results.shared,
        ties=spares.read_ties(built.folder, built.record),
        view=view,
        counts={each: len(found) for each, found in views.items()},
        tiles=[_tile(assignment.evaluate(id), label) for id, label in shown[start : start + TILES]],
        after=start + TILES if view != "waiting" and start + TILES < len(shown) else 0,
        strays=results.shared.pages.strays[:STRAYS],
        placements=paper_desk.placements(assignment),
        held=sum(each.is_held for each in results.marked.values()),
        is_reading=dropped_files.is_behind(assignment),
    )


@pages.post("/reading")
@for_staff
def confirm(name: str) -> ResponseReturnValue:
    """Confirm a reading, and give it a mark if the form has one."""
    assignment, form = assignment_of(name), request.form
    id, label = student_in(assignment), form["label"]
    score, note = form.get("give") or form.get("score", ""), form.get("note", "")
    if "comment" in form:
        score, _, note = form["comment"].partition(" ")
    text = "" if "blank" in form else form["text"].strip()
    if not (text or score or "blank" in form):
        raise InputError("Type what is written, or press Blank.")
    if note and not score:
        raise InputError("Give the points that go with this comment.")
    desk.decide(
        assignment,
        g.person.name,
        lambda: paper_desk.confirm(
            assignment.evaluate(id), label, form["seen"], text, score, note, "blank" in form
        ),
    )
    tile = _tile(assignment.evaluate(id), label)
    if request.accept_mimetypes.best == "application/json":
        return {"outcome": tile.outcome, "seen": tile.seen, "text": tile.box.text}
    if "working" in form:
        return done(f"{label}. {tile.outcome}", ".working", name=name, id=id, label=label)
    return done(f"{label}. {tile.outcome}", ".readings", name=name)


@pages.get("/working")
@for_staff
def working(name: str) -> ResponseReturnValue:
    """Release 0.2.0's address for method marks."""
    id, label = request.args["id"], request.args.get("label")
    return redirect(url_for("marking.of_student", name=name, id=id, label=label))


@pages.post("/page")
@for_staff
def place_page(name: str) -> ResponseReturnValue:
    assignment, form = assignment_of(name), request.form
    if not (id := "" if "aside" in form else form["id"]) and "aside" not in form:
        raise InputError("Choose whose page this is.")
    desk.decide(
        assignment, g.person.name, lambda: [paper_desk.place_page(assignment, form["scan"], id)]
    )
    return done(f"The page is {'added' if id else 'set aside'}.", ".readings", name=name)


@pages.post("/page/undo")
@for_staff
def unplace_page(name: str) -> ResponseReturnValue:
    number = request.form.get("ruling", 0, type=int)
    paper_desk.unplace_page(assignment_of(name), g.person.name, number)
    return done("The page waits to be placed again.", ".readings", name=name)


@pages.post("/spare")
@for_staff
def tie_spare(name: str) -> ResponseReturnValue:
    built, spare, id = assignment_of(name).built, request.form["spare"], request.form["id"]
    spares.tie(built.folder, built.record, spare, id)
    return done(f"{spare} is {built.names.get(id) or id or 'nobody'}’s.", ".readings", name=name)


@pages.get("/picture")
@for_staff
def picture(name: str) -> Response:
    """Send a JPEG that we wrote, and never an upload as it came."""
    assignment, label = assignment_of(name), request.args.get("label")
    scan = next(
        (each for each in assignment.shared().scans if each.id == request.args["scan"]), None
    )
    build = assignment.built.folder
    if not scan or not picture_of(build, scan.id).is_file() or label not in (None, *scan.readings):
        abort(404)
    if label:
        return send_file(io.BytesIO(paper_desk.cut_out(build, scan, label)), "image/jpeg")
    return send_file(picture_of(build, scan.id).absolute(), "image/jpeg")


def _tile(evaluation: Evaluation, label: str) -> Tile:
    exercise, found = evaluation.exercise_of(label), evaluation.assessment
    box, question = (found.paper or abort(404)).boxes[label], content.question(exercise, label)
    key, cause = (
        content.answer_text(exercise, question.part),
        CAUSES.get(found.held.get(label, ""), ""),
    )
    seen, id = paper_desk.seen(evaluation, box), evaluation.sheet.student_id
    return Tile(
        id, label, box, seen, question, key, found.marks.get(label), cause, label in found.overrides
    )
