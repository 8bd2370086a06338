"""Put together the staff's pages of a course."""

from flask import Flask, g

from eigensheet.web.campus import Campus
from eigensheet.web.instructor import assignment, desk, editor, gradebook, home, people, problems
from eigensheet.web.instructor.lookup import for_a_page
from eigensheet.web.sign_in import Role


def add_teaching_pages(app: Flask, campus: Campus) -> None:
    app.extensions["campus"] = campus
    app.jinja_env.globals.update(
        register=campus.register, may_change=lambda: g.person.role is Role.INSTRUCTOR
    )
    app.jinja_env.filters.update(
        plain=lambda message: for_a_page(campus, message),
        percent=lambda share: f"{100 * share:.0f}%",
        count=lambda number, noun: f"{number:,} {noun}{'' if number == 1 else 's'}",
    )
    for module in (home, people, editor, problems, assignment, desk, gradebook):
        app.register_blueprint(module.pages, url_prefix="/teach")
