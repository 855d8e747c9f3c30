import pytest

import fmeagraph

from support import COOLING


@pytest.fixture(autouse=True)
def _own_database(tmp_path, monkeypatch):
    monkeypatch.setenv("FMEAGRAPH_DB", str(tmp_path / "test.db"))


@pytest.fixture
def library():
    return fmeagraph.Library(author="tester")


@pytest.fixture
def cooling(library):
    """The cooling case, stored in `library`."""
    return library.import_files(*COOLING, project="cooling").project
