import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

import fmeagraph
from fmeagraph import FmeaError, Library, NotFoundError, Role, StorageError
from fmeagraph.project import snapshot_of

from support import COOLING, UNDERPASS, csv_file, labels, links, sheet

STAMP = "SELECT version FROM fmeagraph_format"


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_project_comes_back_whole(library):
    stored = library.import_files(*UNDERPASS, project="u", mission_time=8760).project
    assert snapshot_of(Library().project("u")).graph.entities == snapshot_of(stored).graph.entities


@pytest.mark.sqlite_only
def test_the_log_keeps_each_write_and_what_it_displaced(library, cooling, tmp_path):
    item = cooling.item("Switchboard").id
    with library.edit("cooling", "Rename the board") as edit:
        edit.rename(item, "Main board")
    assert [(r.number, r.author, r.summary) for r in library.revisions("cooling")] == [
        (1, "tester", "Import 1-loop.csv, 2-subsystems.csv, 3-pumps.csv"),
        (2, "tester", "Rename the board"),
    ]
    query = f"SELECT previous FROM change WHERE revision = 2 AND resource = '{item}'"
    assert json.loads(sql(tmp_path / "test.db", query)[0][0])["name"] == "Switchboard"


def test_importing_the_same_files_again_stores_nothing(library, cooling):
    report = library.import_files(*COOLING, project="cooling")
    assert (report.changed, report.project.revision) == (False, 1)


def test_an_edited_file_keeps_the_ids_and_links_of_what_is_unchanged(library):
    header = "Item,Failure mode,Cause\n"
    old = library.import_files(
        sheet(header + "Pump,Stops,Dead\nBoard,No power,\nFan,Stalls,"), project="p"
    ).project
    with library.edit("p") as edit:
        edit.link(old.failure("Dead").id, old.failure("No power").id)
    new = library.import_files(
        sheet(header + "Valve,Leaks,\nBoard,No power,\nPump,Stops,Dead"), project="p"
    ).project
    assert labels(new.failures(Role.MODE)) == ["Board: No power", "Pump: Stops", "Valve: Leaks"]
    assert new.failure("Stops").id == old.failure("Stops").id
    assert new.rows()[2].id == old.rows()[0].id
    assert links(new) == {("Pump: Dead", "Board: No power")}

    report = library.import_files(sheet(header + "Pump,Stops,Dead"), project="p")
    assert any('to "Board: No power" is gone' in note for note in report.notes)


def test_another_file_of_the_same_name_displaces_nothing(library, tmp_path):
    for item in ("pump", "fan"):
        (tmp_path / item).mkdir()
        (tmp_path / item / "fmea.csv").write_text(f"Item,Failure mode\n{item},Stops")
        opened = library.import_files(tmp_path / item / "fmea.csv", project="p").project
    assert {row.source.file for row in opened.rows()} == {"fmea.csv", "fan/fmea.csv"}


@pytest.mark.parametrize(
    "text",
    [
        "Item,Failure mode,Severity\nPump,Stops,11",
        "Item,Failure mode,Gate,Cause\nPump,Stops,2 of 3,Wear",
        "Parent item,Item,Failure mode\nPump A,Cooling loop,Stops",
    ],
)
@pytest.mark.sqlite_only
def test_a_failed_import_stores_nothing(library, cooling, tmp_path, text):
    before = (tmp_path / "test.db").read_bytes()
    for name in ("cooling", "new"):
        with pytest.raises(FmeaError, match="row 2"):
            library.import_files(*COOLING, sheet(text), project=name)
    assert (tmp_path / "test.db").read_bytes() == before


def test_an_edit_that_raises_stores_nothing(library, cooling):
    with pytest.raises(ZeroDivisionError), library.edit("cooling") as edit:
        edit.create_item("Spare")
        raise ZeroDivisionError
    assert Library().project("cooling").items() == cooling.items()


def test_writers_lose_none_of_each_others_changes(cooling):
    def add(number):
        with Library().edit("cooling") as edit:
            edit.create_item(f"Spare {number}")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(12)))
    opened = Library().project("cooling")
    assert (opened.revision, len(opened.items())) == (13, len(cooling.items()) + 12)


def test_a_cached_project_gives_way_to_another_writers(library, cooling):
    other = Library()
    other.delete_project("cooling")
    other.import_files(sheet("Item,Failure mode\nFan,Stalls"), project="cooling")
    assert [item.name for item in library.project("cooling").items()] == ["Fan"]


def test_a_name_is_only_text(library):
    name = "x'; DROP TABLE project; -- %_"
    library.create_project(name)
    assert library.project_names() == [name]
    with pytest.raises(FmeaError, match="already"):
        library.create_project(name)


def test_an_unknown_project_is_named_with_the_nearest(library, cooling):
    with pytest.raises(NotFoundError, match=r'no project "coolng".*Did you mean "cooling"'):
        library.project("coolng")


@pytest.mark.sqlite_only
def test_a_read_creates_no_file(library, tmp_path):
    assert library.project_names() == []
    with pytest.raises(NotFoundError):
        library.delete_project("p")
    assert not list(tmp_path.iterdir())


@pytest.mark.sqlite_only
def test_a_later_format_is_refused(cooling, tmp_path):
    sql(tmp_path / "test.db", "UPDATE fmeagraph_format SET version = 99")
    with pytest.raises(StorageError, match=r"format version 99.*Upgrade"):
        Library().project("cooling")


def test_other_files_are_left_alone(tmp_path):
    sql(tmp_path / "other.db", "CREATE TABLE orders (id)")
    (tmp_path / "notes.txt").write_text("Not a database. " * 100)
    for path in (tmp_path / "other.db", tmp_path / "notes.txt"):
        before = path.read_bytes()
        with pytest.raises(StorageError, match=path.name):
            Library(path).create_project("p")
        assert path.read_bytes() == before


def test_a_database_of_format_1_opens_whole(tmp_path):
    """format-1.sql is the cooling case with one rejected link and one gate set. Never edit it."""
    with closing(sqlite3.connect(tmp_path / "test.db")) as connection:
        connection.executescript(Path(__file__).with_name("format-1.sql").read_text("utf-8"))
    opened = Library().project("cooling")
    fresh = fmeagraph.load(*COOLING)
    assert [(r.mode, r.cause, r.rpn, r.source) for r in opened.rows()] == [
        (r.mode, r.cause, r.rpn, r.source) for r in fresh.rows()
    ]
    assert opened.fault_tree("Reactor overheats").probability == pytest.approx(0.00329728024)
    assert [link.source.name for link in opened.links() if link.status == "rejected"] == [
        "No coolant flow"
    ]
    assert opened.fault_tree("Coolant flow too low").probability == pytest.approx(0.0298)
    assert [revision.summary for revision in Library().revisions("cooling")][1:] == ["Edit"]
    assert Library().project("cooling", 1).fault_tree("Reactor overheats").cut_sets
    assert (Library().tokens(), sql(tmp_path / "test.db", STAMP)) == ([], [(1,)])
    assert Library().search("impeller").hits
    Library().create_baseline("cooling", "Old")
    assert sql(tmp_path / "test.db", STAMP) == [(3,)]
    assert (
        snapshot_of(Library().project("cooling")).graph.entities
        == snapshot_of(opened).graph.entities
    )
    assert not Library().import_files(*COOLING, project="cooling").project.link_suggestions()


def test_a_database_of_format_2_opens_whole(tmp_path):
    """format-2.sql has a copy, a baseline, a token and a foreign triple. Never edit it."""
    with closing(sqlite3.connect(tmp_path / "test.db")) as connection:
        connection.executescript(Path(__file__).with_name("format-2.sql").read_text("utf-8"))
    library = Library().signed_in("fmea_example")
    assert library.project_names() == ["new"]
    assert library.project("new", "Start").rows() == []
    assert [(it.mode.label, it.origin_project) for it in library.project("new").copies()] == [
        ("Pump: Stops", "old")
    ]
    assert library.project("new").fault_tree().probability == 0.25
    assert "<x:tag>" in library.project("new").to_turtle()


def test_a_text_that_looks_like_the_stored_form_stays_a_text(library):
    texts = ['"},{"@id":"x"', "ends with },{", 'null\n},{"@id"', "\\"]
    file = csv_file([["Item", "Failure mode"], *(["Pump", it] for it in texts)])
    library.import_files(file, project="p")
    assert [row.mode for row in Library().project("p").rows()] == texts
