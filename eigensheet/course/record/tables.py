"""The tables of format 3. Several courses can share a database, so every row names its course."""

import sqlalchemy as sa

metadata = sa.MetaData()

# Every write first updates its course's row, so the writers of one course take turns.
courses = sa.Table(
    "eigensheet_courses",
    metadata,
    sa.Column("course", sa.Text, primary_key=True),
    sa.Column("fingerprint", sa.Text, nullable=False),  # of a build that is served alone
    sa.Column("seq", sa.Integer, nullable=False),  # of the latest event
    sa.Column("version", sa.Integer, nullable=False),  # counts writes that concern everybody
)

people = sa.Table(
    "eigensheet_people",
    metadata,
    sa.Column("course", sa.Text, primary_key=True),
    sa.Column("person", sa.Text, primary_key=True),
    sa.Column("role", sa.Text, nullable=False),
    sa.Column("id", sa.Text, nullable=False),  # on the roster, or a colleague's name
    sa.Column("token", sa.Text, nullable=False),
)

assignments = sa.Table(
    "eigensheet_assignments",
    metadata,
    sa.Column("course", sa.Text, primary_key=True),
    sa.Column("assignment", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),  # of its folder
    sa.Column("sheet_code", sa.Text, nullable=False),  # by which a renamed folder is recognised
)

# Rows are only ever added. Times are in microseconds since 1970, in UTC.
events = sa.Table(
    "eigensheet_events",
    metadata,
    sa.Column("course", sa.Text, primary_key=True),
    sa.Column("seq", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("assignment", sa.Text, nullable=False),
    sa.Column("person", sa.Text, nullable=False),  # empty if it concerns no one student
    sa.Column("action", sa.Text, nullable=False),
    sa.Column("actor", sa.Text, nullable=False),
    sa.Column("channel", sa.Text, nullable=False),
    sa.Column("arrived", sa.BigInteger, nullable=False),
    sa.Column("claimed", sa.BigInteger),
    sa.Column("is_shared", sa.Boolean, nullable=False),
    sa.Column("payload", sa.Text, nullable=False),
    sa.Index("eigensheet_events_person", "course", "assignment", "person", "seq"),
)

# What is replaced rather than appended: jobs, practice, the LMS's ties, keys and used tickets.
values = sa.Table(
    "eigensheet_values",
    metadata,
    sa.Column("course", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
)

# What each column of an LMS's gradebook should hold for each of its users. Times are in seconds.
outbox = sa.Table(
    "eigensheet_score_updates",
    metadata,
    sa.Column("course", sa.Text, primary_key=True),
    sa.Column("assignment", sa.Text, primary_key=True),
    sa.Column("line_item", sa.Text, primary_key=True),
    sa.Column("sub", sa.Text, primary_key=True),
    sa.Column("score", sa.Double),
    sa.Column("maximum", sa.Double, nullable=False),
    sa.Column("has_arrived", sa.Boolean, nullable=False),
    sa.Column("stamp", sa.BigInteger, nullable=False),
    sa.Column("tries", sa.Integer, nullable=False),
    sa.Column("next_try", sa.Double, nullable=False),
    sa.Column("fault", sa.Text, nullable=False),
)
