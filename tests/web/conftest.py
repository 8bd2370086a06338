import os
import shutil
import uuid

import pytest
import sqlalchemy as sa
from needs import needs
from web.serving import ROSTER, Built, Site
from web.teaching import School, make_course

from eigensheet.course.record.database import locate


@pytest.fixture(autouse=True)
def _no_database_of_the_users(monkeypatch):
    monkeypatch.delenv("EIGENSHEET_DATABASE", raising=False)


@pytest.fixture(scope="session")
def _original(tmp_path_factory):
    built = Built(tmp_path_factory.mktemp("class"))
    built.settle()
    (built.home / "roster.csv").write_text(ROSTER, encoding="utf-8")
    built.build("--no-solutions")
    return built


@pytest.fixture
def built(_original, tmp_path):
    return Built(shutil.copytree(_original.home, tmp_path / "class"))


@pytest.fixture
def site(built):
    site = Site(built)
    yield site
    site.course.close()


@pytest.fixture(params=["sqlite", "postgres"])
def database(request, tmp_path):
    """The URL of an empty database."""
    if request.param == "sqlite":
        yield f"sqlite:///{tmp_path / 'shared.sqlite'}"
        return
    url = os.environ.get("EIGENSHEET_TEST_POSTGRES")
    needs(url, "EIGENSHEET_TEST_POSTGRES names no database; .ci/postgres starts one")
    schema = f"test_{uuid.uuid4().hex}"
    engine = sa.create_engine(locate(url), isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.execute(sa.schema.CreateSchema(schema))
        within = sa.make_url(url).update_query_dict({"options": f"-csearch_path={schema}"})
        yield within.render_as_string(hide_password=False)
        connection.execute(sa.schema.DropSchema(schema, cascade=True))
    engine.dispose()


@pytest.fixture(scope="session")
def _original_course(tmp_path_factory):
    return make_course(tmp_path_factory.mktemp("course"))


@pytest.fixture
def course(_original_course, tmp_path):
    return shutil.copytree(_original_course, tmp_path / "course")


@pytest.fixture
def school(course):
    school = School(course)
    yield school
    school.course.close()
