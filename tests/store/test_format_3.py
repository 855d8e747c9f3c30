"""Format 3, and projects of format 2 whose results the present rules of linking correct.

The files of format 2 were written by the last release of that format, from `linking/cases`.
"""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import fmeagraph
from fmeagraph import Library

from support import HAZARDS, cut_sets, paths

HERE = Path(__file__).parent


def restored(tmp_path, dump):
    with closing(sqlite3.connect(tmp_path / "test.db")) as connection:
        connection.executescript((HERE / dump).read_text("utf-8"))
    return Library()


def notices(opened):
    return [finding.message for finding in opened.findings() if finding.code == "rule-corrected"]


def test_a_migrated_project_keeps_its_ids_and_decisions_and_tells_what_changed(tmp_path):
    ecu = restored(tmp_path, "format-2-older-rules.sql").project("ecu")
    assert [row.id for row in ecu.rows()] == [
        "row-7a7ed6954d9d",
        "row-b6e82abc5d02",
        "row-d3ce8de7582a",
    ]
    assert ecu.failure("Valve driver open").id == "cause-6b9e20489f73"
    assert "failuremode-8d596a89b397" in [mode.id for mode in ecu.failures("mode")]
    assert [(action.name, action.owner) for action in ecu.actions()] == [
        ("Add a monitor", "Design")
    ]
    assert cut_sets(ecu, "Loss of braking") == {frozenset({"ECU: Valve driver open"})}
    (notice,) = notices(ecu)
    assert "No output" in notice
    assert "Loss of braking" in notice


def test_history_is_migrated_and_reading_writes_nothing(tmp_path):
    library = restored(tmp_path, "format-2-older-rules.sql")
    stored = (tmp_path / "test.db").read_bytes()
    probabilities = [library.project("loop", at).fault_tree().probability for at in (1, 2)]
    assert probabilities == pytest.approx([1 - 0.9 * 0.8, 1 - 0.9 * 0.95])
    assert "solved and not cut" in notices(library.project("loop"))[0]
    assert library.project("ecu", "Reviewed").actions()
    assert (tmp_path / "test.db").read_bytes() == stored
    assert library.revert("loop", 1).fault_tree().probability == pytest.approx(0.28)
    assert Library().project("loop", 2).fault_tree().probability == pytest.approx(1 - 0.9 * 0.95)


def test_a_write_stores_the_migration_and_notices_stay_until_dismissed(tmp_path, run):
    library = restored(tmp_path, "format-2-older-rules.sql")
    before = library.project("ecu")
    with library.edit("ecu") as edit:
        edit.delete("row-d3ce8de7582a")  # The blank row that the item "Harness" once needed.
    after = Library().project("ecu")
    assert (paths(after), after.rows()) == (paths(before), before.rows()[:2])
    assert notices(after) == notices(before) != []
    run("dismiss-notices", "--project", "ecu")
    assert notices(Library().project("ecu")) == []


def test_an_rdf_export_of_format_2_is_migrated_too():
    ecu = fmeagraph.load(HERE / "format-2-export.ttl")
    assert cut_sets(ecu, "Loss of braking") == {frozenset({"ECU: Valve driver open"})}
    assert "Harness" in paths(ecu)
    assert notices(ecu)


def test_a_database_of_format_3_opens_whole(tmp_path):
    library = restored(tmp_path, "format-3.sql")
    assert library.project("brake", 1).fault_tree("H-01").probability == pytest.approx(
        1 - 0.999 * 0.9995
    )
    uploads = [fmeagraph.Upload(file.name, file.read_bytes()) for file in HAZARDS]
    stored = library.project("brake")
    for brake in (stored, library.import_files(*uploads, project="brake", keep_edits=True).project):
        assert [row.key for row in brake.rows()] == ["FM-1", "FM-3", "FM-4"]
        assert brake.fault_tree("H-01").probability == pytest.approx(0.002)
        assert [(merge.name, merge.into) for merge in brake.merges()] == [
            ("Switch", "Control unit")
        ]
        assert "Harness" in paths(brake)
        assert not notices(brake)
