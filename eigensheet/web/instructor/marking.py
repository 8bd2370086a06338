"""The marking screen: one question at a time, one script at a time, by a rubric."""

import io

from flask import (
    Blueprint,
    Response,
    abort,
    flash,
    g,
    redirect,
    render_template,
    request,
    send_file,
    url_for,
)
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.evaluation.by_hand import CAUSES, Reason
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.rubrics import question_of
from eigensheet.course.marking import (
    attachments,
    desk,
    marking_queue,
    paper_desk,
    rubric_editing,
    rubric_marks,
)
from eigensheet.course.marking.course_assignment import CourseAssignment
from eigensheet.course.marking.marking_queue import owner_of, queue_id, script_id
from eigensheet.course.record.events import Anonymised, Pin
from eigensheet.errors import InputError
from eigensheet.sheets import content
from eigensheet.sheets.model import Ask, Exercise
from eigensheet.web.attachments import as_download, as_picture
from eigensheet.web.instructor.lookup import (
    assignment_of,
    course,
    done,
    for_instructors,
    for_staff,
    student_in,
)
from eigensheet.web.instructor.scripts import script_of

pages = Blueprint("marking", __name__, url_prefix="/a/<name>/marking")


@pages.get("")
@for_staff
def questions(name: str) -> str:
    background.catch_up(course(), assignment_of(name))
    assignment = assignment_of(name)
    queues, results = marking_queue.queues(assignment), assignment.results()
    if "prefetch" not in request.args:  # they have left their scripts
        marking_queue.claim(assignment, g.person.name, ())
    prompts = {}
    for queue in queues:
        exercise = assignment.evaluate(next(iter(queue.tasks))).exercise_of(queue.label)
        prompts[queue.id] = exercise.variant.problem.title, content.question(exercise, queue.label)
    return render_template(
        "teach/marking.html",
        name=name,
        built=assignment.built,
        queues=queues,
        prompts=prompts,
        readings=sum(e.on_paper and e.code not in CAUSES for e in results.review),
        is_shown=assignment.released.server.show_marks == "at once",
        is_anonymous=results.shared.is_anonymous,
        taken=marking_queue.with_others(assignment, g.person.name),
        script_id=lambda id: script_id(assignment, id),
        Reason=Reason,
    )


@pages.post("/anonymous")
@for_instructors
def anonymise(name: str) -> ResponseReturnValue:
    is_on = request.form["on"] == "1"
    desk.decide(assignment_of(name), g.person.name, lambda: [desk.Decision("", Anonymised(is_on))])
    return done(f"Markers {'no longer' if is_on else 'now'} see names.", ".questions", name=name)


@pages.get("/next")
@for_staff
def next_script(name: str) -> ResponseReturnValue:
    assignment, arguments = assignment_of(name), request.args
    after = owner_of(assignment, arguments.get("after", ""))
    found = marking_queue.hand_out(assignment, g.person.name, arguments.get("q", ""), after)
    if found is None:
        ahead = arguments.get("prefetch")
        return redirect(url_for(".questions", name=name, prefetch=ahead))
    queue, id = found
    return redirect(url_for(".script", name=name, q=queue.id, s=script_id(assignment, id)))


@pages.get("/student")
@for_staff
def of_student(name: str) -> ResponseReturnValue:
    """Open one student's part, whether or not it waits."""
    assignment = assignment_of(name)
    evaluation = assignment.evaluate(student_in(assignment))
    if (
        label := request.args.get("label", next(iter(evaluation.parts), ""))
    ) not in evaluation.parts:
        abort(404)
    return redirect(_address(assignment, evaluation, label))


@pages.get("/script")
@for_staff
def script(name: str) -> str:
    assignment = assignment_of(name)
    evaluation, exercise, ask = _named(assignment)
    id, question = evaluation.sheet.student_id, question_of(exercise, ask)
    queue = _queue(assignment)
    like = queue.like(id) if queue else []
    taken = marking_queue.with_others(assignment, g.person.name)
    free = [each for each in like if (request.args["q"], each) not in taken]
    together = free[: marking_queue.MOST_TOGETHER - 1] if "together" in request.args else []
    rubric = rubric_editing.rubric_for(assignment, exercise, ask)
    passages = content.solution(exercise)
    return render_template(
        "teach/script.html",
        name=name,
        title=assignment.settings.title,
        q=queue_id(ask.label, question),
        queue=queue,
        task=queue and queue.tasks.get(id),
        causes=CAUSES,
        evaluation=evaluation,
        exercise=exercise,
        question=content.question(exercise, ask.label),
        passages=passages,
        script=script_of(assignment, evaluation, ask),
        alike=len(free),
        others=[script_of(assignment, assignment.evaluate(each), ask) for each in together],
        has_it=taken.get((request.args["q"], id)),
        rubric=rubric,
        is_inherited=rubric_editing.is_inherited(assignment, question),
        shown_points=rubric_editing.shown_points,
        choice=rubric_marks.entered(evaluation, ask.label, rubric),
        needs_a_choice=rubric_marks.needs_a_choice(evaluation, ask.label, rubric),
        parts={label: _address(assignment, evaluation, label) for label in evaluation.parts},
    )


@pages.post("/script")
@for_staff
def give(name: str) -> ResponseReturnValue:
    assignment, form = assignment_of(name), request.form
    evaluation, _, ask = _named(assignment)
    scripts = {(id := evaluation.sheet.student_id): form["seen"]}
    for other, _gap, shown in (each.partition(" ") for each in form.getlist("also")):
        scripts[owner_of(assignment, other) or abort(404)] = shown
    places = form.getlist("pin-picture"), form.getlist("pin-x", float), form.getlist("pin-y", float)
    pins = list(map(Pin, *places, form.getlist("pin-text")))
    entered = form.getlist("item"), form.get("adjustment", ""), form.get("comment", ""), pins
    choice = rubric_marks.Choice(*entered, "nothing" in form, form.get("reply", ""))
    rubric_marks.give(assignment, g.person.name, ask.label, scripts, choice)
    mark, queue = assignment.evaluate(id).parts[ask.label], _queue(assignment)
    score, most = map(content.points_text, (mark.score, mark.max_score))
    whose = f"{len(scripts)} scripts" if len(scripts) > 1 else "the last script"
    told = f"Saved {score} of {most} at {ask.label}, for {whose}."
    if request.accept_mimetypes.best == "application/json":
        return {"told": told, "done": queue.done if queue else 0}
    return done(told, ".next_script", name=name, q=request.args["q"], after=request.args["s"])


@pages.post("/rubric")
@for_staff
def edit_rubric(name: str) -> ResponseReturnValue:
    assignment, form = assignment_of(name), request.form
    evaluation, exercise, ask = _named(assignment)
    keys = "id", "text", "points", "was-text", "was-points", "mistake"
    edits = [
        rubric_editing.Edit(id, text, points, (was_text, was_points), mistake)
        for id, text, points, was_text, was_points, mistake in zip(
            *map(form.getlist, keys), strict=False
        )
    ]
    is_moved = form.get("start") != form.get("was-start")
    from_full = form.get("start") == "full" if is_moved else None
    before = _scores(assignment)
    rubric_editing.edit(assignment, g.person.name, exercise, ask, edits, from_full)
    flash(f"The rubric is saved. {_moved_since(before, assignment)}")
    return redirect(_address(assignment, evaluation, ask.label), 303)


@pages.post("/reading")
@for_staff
def correct_reading(name: str) -> ResponseReturnValue:
    assignment, form = assignment_of(name), request.form
    evaluation, _, ask = _named(assignment)
    id, entered = evaluation.sheet.student_id, (ask.label, form["seen"], form["text"])
    desk.decide(
        assignment, g.person.name, lambda: paper_desk.confirm(assignment.evaluate(id), *entered)
    )
    flash("The reading is saved, and has been marked afresh.")
    return redirect(_address(assignment, evaluation, ask.label), 303)


@pages.post("/undo")
@for_staff
def undo(name: str) -> ResponseReturnValue:
    assignment = assignment_of(name)
    before = _scores(assignment)
    first = (action := rubric_marks.undo_last(assignment, g.person.name)).events[0]
    moved = "" if first.student_id else _moved_since(before, assignment)
    whose = f" for {len(action.students)} scripts" if action.students[1:] else " for this script"
    words = action.words(assignment.settings.timezone)
    flash(f"This step is undone{whose if first.student_id else ''}: “{words}” {moved}")
    if first.student_id in assignment.built.names:
        evaluation = assignment.evaluate(first.student_id)
        for label in evaluation.parts:
            if evaluation.history.keys[label] == first.what.part:
                return redirect(_address(assignment, evaluation, label), 303)
    if "q" in request.args:
        evaluation, _, ask = _named(assignment)
        return redirect(_address(assignment, evaluation, ask.label), 303)
    return redirect(url_for(".questions", name=name), 303)


@pages.get("/picture")
@for_staff
def picture(name: str) -> Response:
    assignment, id = assignment_of(name), request.args["p"]
    student_id = owner_of(assignment, request.args["s"]) or abort(404)
    shared = assignment.shared()
    for scan in (each for each in shared.pages.owned.get(student_id, ()) if each.id == id):
        data = paper_desk.page_picture(assignment.built.folder, scan, shared.is_anonymous)
        return send_file(io.BytesIO(data or abort(404)), "image/jpeg")
    return as_picture(attachments.picture(assignment, assignment.evaluate(student_id), id))


@pages.get("/attachment")
@for_staff
def attachment(name: str) -> Response:
    assignment = assignment_of(name)
    evaluation = assignment.evaluate(owner_of(assignment, request.args["s"]) or abort(404))
    return as_download(assignment, evaluation, request.args["id"], assignment.shared().is_anonymous)


def _named(assignment: CourseAssignment) -> tuple[Evaluation, Exercise, Ask]:
    """Return the script and the part that the address names."""
    evaluation = assignment.evaluate(owner_of(assignment, request.args["s"]) or abort(404))
    for exercise in evaluation.sheet.exercises:
        for ask in (each for each in exercise.asks if each.label in evaluation.parts):
            if queue_id(ask.label, question_of(exercise, ask)) == request.args["q"]:
                return evaluation, exercise, ask
    raise InputError("The assignment has been changed since. Open its list of questions again.")


def _queue(assignment: CourseAssignment) -> marking_queue.Queue | None:
    every = marking_queue.queues(assignment)
    return next((each for each in every if each.id == request.args["q"]), None)


def _scores(assignment: CourseAssignment) -> dict[tuple[str, str], float]:
    marked = assignment.results().marked
    return {(id, task.label): task.score for id, each in marked.items() for task in each.tasks}


def _moved_since(before: dict[tuple[str, str], float], assignment: CourseAssignment) -> str:
    moved = sum(before.get(id, score) != score for id, score in _scores(assignment).items())
    return f"That changed {moved or 'no'} mark{'s' * (moved != 1)}."


def _address(assignment: CourseAssignment, evaluation: Evaluation, label: str) -> str:
    exercise = evaluation.exercise_of(label)
    ask = exercise.ask(label)
    q, s = queue_id(label, question_of(exercise, ask)), evaluation.sheet.student_id
    return url_for("marking.script", name=assignment.name, q=q, s=script_id(assignment, s))
