"""A student's pages in a course: the term at a glance, uploads, and regrade requests."""

import io
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, Flask, abort, g, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from eigensheet.course import background
from eigensheet.course.course import Course
from eigensheet.course.evaluation.evaluate import Evaluation
from eigensheet.course.evaluation.feedback import feedback_on
from eigensheet.course.gradebook import resits
from eigensheet.course.marking import requests
from eigensheet.course.marking.hand_in import Receipt, hand_in
from eigensheet.course.record import uploads
from eigensheet.errors import InputError, StorageError
from eigensheet.web.sign_in import Role, admits, sign_in_by_link
from eigensheet.web.student.pages import (
    REISSUED,
    add_sheet_pages,
    open_assignment,
    open_questions,
    typesetting,
)


@dataclass(frozen=True)
class Card:
    name: str
    evaluation: Evaluation
    replies: int


def add_student_pages(app: Flask, course: Course, only: str | None) -> None:
    app.jinja_env.globals.update(
        was_excused=lambda first: g.person.id in resits.excused_before(first, course.assignments()),
        has_resit=lambda: resits.is_open_to(g.name, g.person.id, course.assignments()),
    )
    app.register_blueprint(_home_page(course))
    app.register_blueprint(_assignment_pages(course))
    if only:
        pages = Blueprint("link", __name__, url_prefix="/s/<token>")
        sign_in_by_link(pages, only)
        add_sheet_pages(pages, course)
        app.register_blueprint(pages)


def _home_page(course: Course) -> Blueprint:
    pages = Blueprint("my", __name__, url_prefix="/my")

    @pages.get("")
    @admits(Role.STUDENT)
    def home() -> str:
        cards, unavailable, id = [], 0, g.person.id
        for paths in course.config.assignments():
            try:
                found = course.find(paths.name)
                if not (found and found.settings.is_visible_to(id, course.clock())):
                    continue
                if id not in found.built.names or found.built.is_outdated:
                    background.catch_up(course, found)
                evaluation = course.assignment(paths.name).evaluate(id)
            except InputError:  # the instructor's page says why
                unavailable += 1
                continue
            replies = sum(bool(each.outcome) for each in requests.exchanges(evaluation))
            cards.append(Card(paths.name, evaluation, replies))
        cards.sort(
            key=lambda card: c.timestamp() if (c := card.evaluation.closes) else float("inf")
        )
        has_resit = any(card.evaluation.assignment.resit_of for card in cards)
        counts = resits.which_counts(id, course.assignments(), course.clock()) if has_resit else {}
        return render_template(
            "my/home.html",
            counts=counts,
            title=course.config.title,
            open=[card for card in cards if not card.evaluation.is_over],
            closed=[card for card in reversed(cards) if card.evaluation.is_over],
            unavailable=unavailable,
            shows_total=course.totals_are_released,
        )

    @pages.get("/marks")
    @admits(Role.STUDENT)
    def marks() -> str:
        if not course.totals_are_released:
            abort(404, "Your instructor has not released the totals.")
        gradebook = course.gradebook()
        line = gradebook.line(g.person.id, released_only=True)
        return render_template("my/marks.html", gradebook=gradebook, line=line)

    return pages


def _assignment_pages(course: Course) -> Blueprint:
    pages = Blueprint("student", __name__, url_prefix="/my/a/<name>")

    @pages.url_value_preprocessor
    def take_name(endpoint: str | None, values: dict[str, Any] | None) -> None:
        g.name = (values or {}).pop("name")

    @pages.url_defaults
    def give_name(endpoint: str, values: dict[str, Any]) -> None:
        if "name" not in values:
            values["name"] = g.name

    add_sheet_pages(pages, course)

    @pages.get("/feedback.pdf")
    @admits(Role.STUDENT)
    def feedback() -> ResponseReturnValue:
        from eigensheet.sheets.typst_pdf import feedback_pdf

        evaluation = open_assignment(course).evaluate(g.person.id)
        if not evaluation.has_feedback:
            abort(404, "Your marked sheet is not ready yet.")
        with typesetting:
            data = feedback_pdf(evaluation.sheet, feedback_on(evaluation))
        return send_file(io.BytesIO(data), as_attachment=True, download_name=f"{g.name}-marked.pdf")

    @pages.route("/upload", methods=["GET", "POST"])
    @admits(Role.STUDENT, largest=uploads.LARGEST_OWN)
    def upload() -> ResponseReturnValue:
        assignment, id = open_questions(course), g.person.id
        receipt, fault = Receipt(), ""
        if request.method == "POST":
            if request.form["sheet"] != assignment.built.sheet_codes[id]:
                abort(409, REISSUED)
            file, warned_of = request.files["file"], request.form.get("penalty", 0.0, type=float)
            try:
                receipt = hand_in(assignment, id, file.filename or "", file.stream, warned_of)
            except StorageError:
                raise
            except InputError as error:
                fault = str(error)
        page = render_template(
            "my/upload.html",
            evaluation=assignment.evaluate(id),
            receipt=receipt,
            fault=fault,
            largest=uploads.LARGEST_OWN,
        )
        return page, 422 if fault else 200

    @pages.route("/second-look", methods=["GET", "POST"])
    @admits(Role.STUDENT)
    def regrade() -> ResponseReturnValue:
        assignment, fault = open_assignment(course), ""
        if request.method == "POST":
            try:
                requests.ask(assignment, g.person.id, request.form["label"], request.form["text"])
                return redirect(url_for(".regrade"), 303)
            except StorageError:
                raise
            except InputError as error:
                fault = str(error)
        evaluation = assignment.evaluate(g.person.id)
        page = render_template(
            "my/regrade.html",
            evaluation=evaluation,
            exchanges=requests.exchanges(evaluation),
            fault=fault,
            longest=requests.LONGEST,
        )
        return page, 422 if fault else 200

    return pages
