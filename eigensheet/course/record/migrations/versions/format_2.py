"""The outbox of marks for an LMS."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "eigensheet_outbox",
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
