import json
import os
import random
import sqlite3
from contextlib import closing, suppress

import pytest

import fmeagraph
from fmeagraph import FmeaError, Library
from fmeagraph.api import execute
from fmeagraph.store import index, records

from edits import random_edit
from support import COOLING, DOOR, sheet

OTHERS = """
    Item,Function,Failure mode,Effect,Severity,Cause,Detection control
    Feed pump P-101,Deliver water,Cavitation,Low flow,6,Suction blocked,Noise check
    Feed pump P-102,Deliver water,Cavitates,Low flow,6,Water too hot,Noise check
    Feed pump P-102,Deliver water,Seal leaks,Wet floor,3,Seal worn,Daily round
    Pump motor,Turn the shaft,Winding burns out,Pump stops,7,Overload,
    Spare valve,Isolate the line,,,,,
    液压泵,提供压力,轴承磨损,振动过大,5,润滑不足,
    پمپ آب,انتقال آب,نشتی از آب‌بندها,کاهش دبی,4,فرسودگی یاتاقان,
    Getriebe,Moment wandeln,Öldruck zu niedrig,Lagerschaden,8,Filter verstopft,
"""


@pytest.fixture
def past(library, cooling):
    library.import_files(sheet(OTHERS), project="others")
    library.import_files(*DOOR, project="door")
    return library


@pytest.mark.parametrize(
    ("query", "kind", "name"),
    [("Impeller worn", "cause", "Impeller worn"), ("worn impeler", "cause", "Impeller worn"),
     ("impellers wearing", "cause", "Impeller worn"), ("exch foul", "cause", "Exchanger fouled"),
     ("suction clogged", "cause", "Suction blocked"), ("p101 cavitating", "mode", "Cavitation"),
     ("P-102 cavitation", "mode", "Cavitates"), ("salt spray", "control", "Salt spray test"),
     ("isolate line", "function", "Isolate the line"), ("轴承", "mode", "轴承磨损"), ("磨损轴承", "mode", "轴承磨损"),
     ("润滑不够", "cause", "润滑不足"), ("آب بند نشت", "mode", "نشتی از آب‌بندها"),
     ("فرسودگي ياتاقان", "cause", "فرسودگی یاتاقان"), ("oldruck", "mode", "Öldruck zu niedrig"),
     ("Lager Schaden", "effect", "Lagerschaden"), ("'; DROP TABLE-- %_ impeller worn", "cause", "Impeller worn")],
)  # fmt: skip
def test_the_first_hit(past, query, kind, name):
    hit = past.search(query).hits[0]
    assert (hit.kind, hit.name) == (kind, name)


def test_nonsense_and_an_empty_library_find_nothing(past, tmp_path):
    assert past.search("xylophone quartet").total == 0
    assert Library(tmp_path / "none.db").search("pump").hits == ()
    assert not (tmp_path / "none.db").exists()


def test_a_hit_brings_its_context(past):
    [hit] = past.search("nozzle clogs", kinds=["cause"], limit=1).hits
    assert (hit.project, hit.mode, hit.severity, hit.source.file) == (
        "door",
        "Too little wax",
        7,
        "2-process.csv",
    )
    assert (
        len(hit.causes),
        len(hit.effects),
        "Film gauge" in [it.name for it in hit.controls],
    ) == (4, 1, True)
    assert sorted(it.gain for it in hit.actions) == ["occurrence 5 → 1"] * 2 + ["occurrence 8 → 2"]


def test_filters_and_pages(past):
    def found(**filters):
        return [(it.item, it.mode) for it in past.search("pump stops", **filters).hits]

    assert {it for it, _ in found(projects=["cooling"], item="pump B")} == {"Pump B"}
    assert found(kinds=["effect"])[0] == ("Pump motor", "Winding burns out")
    assert ("Pump A", "Pump stops") in found(min_severity=10)  # It is stated as 4.
    assert ("Pump motor", "Winding burns out") not in found(min_severity=8)
    assert found(limit=2) + found(offset=2) == found()
    for bad in ({"projects": ["x"]}, {"kinds": ["x"]}, {"limit": -1}, {"item": "?"}):
        with pytest.raises(FmeaError):
            found(**bad)


def test_no_project_is_loaded(past, monkeypatch):
    monkeypatch.delattr(records, "load")
    fresh = Library()
    assert fresh.search("cavitation").hits
    assert fresh.suggest_modes("Pump")[0].seen


def index_of(path):
    """Return the cards and the postings, with each card's id in place of its number."""
    with closing(sqlite3.connect(path)) as connection:
        cards = {
            n: (key, text)
            for n, key, text in connection.execute("SELECT number, id, document FROM search_card")
        }
        postings = set()
        for term, stored in connection.execute("SELECT term, postings FROM search_term"):
            postings ^= {(term.removeprefix("#±"), it) for it in memoryview(stored).cast("q")}
    postings = {(term, cards[it >> 34][0], it & (1 << 34) - 1) for term, it in postings}
    return set(cards.values()), postings


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.sqlite_only
def test_the_index_after_edits_equals_one_built_anew(library, cooling, seed, monkeypatch):
    rng, path = random.Random(seed), os.environ["FMEAGRAPH_DB"]
    if seed % 2:  # Treats the lists as those of a large project are treated.
        monkeypatch.setattr(index, "_LONG", 3)
        monkeypatch.setattr(index, "_MOST_TOGGLED", 2)
    for _ in range(40):
        name, arguments, options = random_edit(rng, library.project("cooling"))
        with suppress(FmeaError), library.edit("cooling") as edit:
            getattr(edit, name)(*arguments, **options)
    assert library.project("cooling").revision > 15

    def hits():
        found = (library.search(it, limit=200).hits for it in ("pump stops", "hot", "leaks"))
        return [{hit.id for hit in listed} for listed in found]

    kept, found = index_of(path), hits()
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(
            "DROP TABLE search_state; DROP TABLE search_card; DROP TABLE search_term"
        )
    assert hits() == found != [set()] * 3
    assert index_of(path) == kept


def test_a_severity_that_moves_to_another_scale_is_filtered_on_that_one(library):
    head = "Item,Failure mode,Effect,Severity"
    ten = sheet(f"{head} (1-10)\nPump,Leaks,Fire,5", "ten.csv")
    five = sheet(f"{head} (1-5)\nValve,Sticks,Fire,5\nMotor,Burns,Fire,5", "zfive.csv")
    opened = library.import_files(ten, five, project="p").project
    assert not library.search("burns", kinds=["mode"], min_severity=8).hits
    with library.edit("p") as edit:
        edit.set_ratings(next(it.id for it in opened.rows() if it.item == "Pump"), severity=2)
    found = library.search("burns", kinds=["mode"], min_severity=8).hits
    assert "Burns" in [it.name for it in found]


def test_a_deleted_project_leaves_the_index(past):
    assert past.search("cavitation").hits
    Library().delete_project("others")
    assert not past.search("cavitation").hits


def test_modes_of_like_items(past):
    found = {it.name: it for it in past.suggest_modes("Booster pump 3", exclude="cooling")}
    assert (found["Cavitates"].seen, found["Seal leaks"].seen, found["Seal leaks"].out_of) == (
        2,
        1,
        4,
    )
    assert [it.item for it in found["Cavitates"].sources] == ["Feed pump P-101", "Feed pump P-102"]
    assert "Winding burns out" not in found  # A pump's motor is no pump.
    assert [it.name for it in past.suggest_modes(function="Turns shafts")] == ["Winding burns out"]


def test_causes_and_controls_of_like_modes(past):
    found = past.suggest_causes("Pump cavitates", item="Pump")
    assert [(it.kind, it.name, it.seen, it.out_of) for it in found] == [
        ("cause", "Suction blocked", 1, 2),
        ("cause", "Water too hot", 1, 2),
        ("control", "Noise check", 2, 2),
    ]
    assert past.suggest_causes("Does not cavitate") == []


def test_without_a_past_the_generic_modes_are_offered(library):
    found = library.suggest_modes("Pump")
    assert [(it.name[:8], it.seen) for it in found] == [
        ("Fails in", 0),
        ("Fails to", 0),
        ("Fails to", 0),
        ("Operates", 0),
    ]


def test_gaps(past):
    new = fmeagraph.load(sheet("Item,Failure mode\nDosing pump,Leakage at the seal\nTank,Bursts"))
    found = past.gaps(new, min_share=0.3)
    assert sorted((it.item, it.mode.name) for it in found) == [
        ("Dosing pump", "Cavitates"),
        ("Dosing pump", "Pump stops"),
    ]
    assert "Seal leaks" not in [it.mode.name for it in past.gaps(new, min_share=0)]
    assert all(s.project != "cooling" for it in past.gaps("cooling") for s in it.mode.sources)


def test_the_commands_and_graphql(run, past):
    hit = json.loads(run("search", "impeler", "--format", "json").out)["hits"][0]
    assert [hit[it] for it in ("kind", "name", "mode", "item", "project")] == [
        "cause",
        "Impeller worn",
        "Head too low",
        "Pump A",
        "cooling",
    ]
    assert "Actions that worked: Fit a depth stop" in run("search", "wax", "nozzle").out
    assert "Cavitates" in run("suggest", "--item", "pump").out
    assert 'had "Cavitates"' in run("gaps", *COOLING).out
    answer = execute(
        past,
        """{
        search(text: "pump", first: 1, after: "1") { totalCount pageInfo { endCursor } nodes { mode source { row } } }
        suggestCauses(mode: "cavitation") { nodes { name sources { nodes { project } } } }
        project(name: "cooling") { gaps { nodes { item mode { name } } } }
    }""",
    )["data"]
    assert answer["search"]["totalCount"] == past.search("pump").total
    assert answer["search"]["nodes"][0]["mode"] == past.search("pump").hits[1].mode
    assert answer["suggestCauses"]["nodes"][0]["sources"]["nodes"] == [{"project": "others"}]
    assert {"item": "Pump A", "mode": {"name": "Cavitates"}} in answer["project"]["gaps"]["nodes"]


def test_modes_that_differ_by_a_number_are_not_one(library):
    library.import_files(
        sheet("Item,Failure mode\nSupply,Loss of 5 V\nSupply,Loss of 12 V"), project="old"
    )
    new = fmeagraph.load(sheet("Item,Failure mode\nSupply,Loss of 12 V"))
    assert [it.mode.name for it in library.gaps(new)] == ["Loss of 5 V"]
