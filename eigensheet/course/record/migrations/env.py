"""Run by Alembic, on the connection that `record/database.py` has opened and locked."""

from alembic import context

from eigensheet.course.record.database import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
