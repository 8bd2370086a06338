"""Run by Alembic, on the connection that `eigensheet.web.database` has opened and locked."""

from alembic import context

from eigensheet.web.store.database import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
