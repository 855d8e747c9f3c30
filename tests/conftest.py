import sys

import pytest

import fmeagraph
from fmeagraph.cli import main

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
