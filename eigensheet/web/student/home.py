"""A student's pages in a course: the term at a glance, uploads, and asking for a second look."""

import io
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, g, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from eigensheet.course.grading.class_marking import feedback_on
from eigensheet.course.grading.decisions import settled
from eigensheet.course.term import requests, uploads
from eigensheet.errors import InputError
from eigensheet.web.campus import Campus
from eigensheet.web.classroom import Classroom
from eigensheet.web.sign_in import Role, admits
from eigensheet.web.student.hand_in import Receipt, hand_in
from eigensheet.web.student.pages import (
    NOT_OPEN,
    REISSUED,
    add_sheet_pages,
    open_edition,
    typesetting,
)
from eigensheet.web.student_status import Standing


@dataclass(frozen=True)
class Card:
    name: str
    standing: Standing
    replies: int


def home_page(campus: Campus) -> Blueprint:
    pages = Blueprint("my", __name__, url_prefix="/my")

    @pages.get("")
    @admits(Role.STUDENT)
    def home() -> str:
        cards = []
        for slot, room in campus.classrooms():
            edition = room.edition()
            course = edition.course
            if g.holder in course.names and course.assignment.is_published(campus.clock()):
                done = settled(edition.decisions)
                asked = (r for r in requests.read_requests(course) if r.student_id == g.holder)
                replies = sum(each.key in done for each in asked)
                cards.append(Card(slot.name, room.standing(g.holder, edition), replies))
        cards.sort(key=lambda card: c.timestamp() if (c := card.standing.closes) else float("inf"))
        return render_template(
            "my/home.html",
            term=campus.term,
            open=[card for card in cards if not card.standing.is_over],
            closed=[card for card in reversed(cards) if card.standing.is_over],
        )

    return pages


def assignment_pages(campus: Campus) -> Blueprint:
    pages = Blueprint("student", __name__, url_prefix="/my/a/<name>")

    @pages.url_value_preprocessor
    def take_name(endpoint: str | None, values: dict[str, Any] | None) -> None:
        g.name = (values or {}).pop("name")

    @pages.url_defaults
    def give_name(endpoint: str, values: dict[str, Any]) -> None:
        if "name" not in values:
            values["name"] = g.name

    def classroom() -> Classroom:
        g.slot = campus.term.slot(g.name)
        try:
            room = campus.classroom(g.slot) if g.slot else None
        except InputError:  # its message may quote the assignment file
            room = None
        return room or abort(404, NOT_OPEN)

    add_sheet_pages(pages, classroom)

    @pages.get("/feedback.pdf")
    @admits(Role.STUDENT)
    def feedback() -> ResponseReturnValue:
        from eigensheet.sheets.typst_pdf import feedback_pdf

        standing = (room := classroom()).standing(g.holder, open_edition(room))
        if not standing.has_feedback:
            abort(404, "Your marked sheet is not ready yet.")
        marked = feedback_on(standing.assignment, standing.sheet, standing.assessment)
        with typesetting:
            data = feedback_pdf(standing.sheet, marked)
        return send_file(io.BytesIO(data), as_attachment=True, download_name=f"{g.name}-marked.pdf")

    @pages.route("/upload", methods=["GET", "POST"])
    @admits(Role.STUDENT, largest=uploads.LARGEST_OWN)
    def upload() -> ResponseReturnValue:
        edition = open_edition(room := classroom())
        receipt, fault = Receipt(), ""
        if request.method == "POST":
            if request.form["sheet"] != edition.course.sheet_codes[g.holder]:
                abort(409, REISSUED)
            file, warned_of = request.files["file"], request.form.get("penalty", 0.0, type=float)
            try:
                receipt = hand_in(campus.term, g.slot, room, g.holder, file, warned_of)
            except InputError as error:
                fault = str(error)
        page = render_template(
            "my/upload.html",
            standing=room.standing(g.holder, edition),
            receipt=receipt,
            fault=fault,
            files=uploads.listed(uploads.own_folder(g.slot, edition.course, g.holder)),
            largest=uploads.LARGEST_OWN,
        )
        return page, 422 if fault else 200

    @pages.route("/second-look", methods=["GET", "POST"])
    @admits(Role.STUDENT)
    def second_look() -> ResponseReturnValue:
        edition = open_edition(room := classroom())
        standing, fault = room.standing(g.holder, edition), ""
        if request.method == "POST":
            if (label := request.form["label"]) not in ("", *standing.labels):
                abort(400)
            try:
                requests.ask(edition.course, g.holder, label, request.form["text"])
                return redirect(url_for(".second_look"), 303)
            except InputError as error:
                fault = str(error)
        page = render_template(
            "my/second_look.html",
            standing=standing,
            asked=[r for r in requests.read_requests(edition.course) if r.student_id == g.holder],
            replies=settled(edition.decisions),
            fault=fault,
            longest=requests.LONGEST,
        )
        return page, 422 if fault else 200

    return pages
