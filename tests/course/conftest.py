from web.conftest import (  # noqa: F401
    _no_database_of_the_users,
    _original_course,
    course,
    database,
    school,
)
