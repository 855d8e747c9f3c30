import itertools
import sys

import pytest

import fmeagraph
from fmeagraph.cli import main

from servers import NO_POSTGRES, Cluster, has_postgres
from support import COOLING

_SCHEMAS = itertools.count()
# A script for a changed copy of the package, which `test_declarations` runs.
collect_ignore = ["model/toy_journey.py"]


def pytest_generate_tests(metafunc):
    """Run every test of stored projects on both databases."""
    wants_both = {"library", "database"}.intersection(metafunc.fixturenames)
    if wants_both and not metafunc.definition.get_closest_marker("sqlite_only"):
        metafunc.parametrize("_engine", ["sqlite", "postgres"], indirect=True)


@pytest.fixture(scope="session")
def postgres():
    if not has_postgres():
        pytest.skip(NO_POSTGRES)
    with Cluster() as cluster:
        yield cluster


@pytest.fixture
def _engine(request):
    return getattr(request, "param", "sqlite")


@pytest.fixture(autouse=True)
def _own_database(_engine, request, tmp_path, monkeypatch):
    location = str(tmp_path / "test.db")
    if _engine == "postgres":
        location = request.getfixturevalue("postgres").new_schema(f"test_{next(_SCHEMAS)}")
    monkeypatch.setenv("FMEAGRAPH_DB", location)
    return location


@pytest.fixture
def database(_own_database):
    """The path or the URL of the test's own database."""
    return _own_database


@pytest.fixture
def library():
    return fmeagraph.Library(author="tester")


@pytest.fixture
def cooling(library):
    """The cooling case, stored in `library`."""
    return library.import_files(*COOLING, project="cooling").project


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Run a command, check its exit status, and return its output and its messages."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["fmeagraph", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        captured = capsys.readouterr()
        assert ended.value.code == status, captured.err
        return captured

    return call
