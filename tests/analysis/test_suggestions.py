import json

import pytest

import fmeagraph
from fmeagraph import FmeaError, LoopError, Upload
from fmeagraph.analysis import suggestions
from fmeagraph.api import execute

from support import csv_file, links, paths, project, sheets

HEAD = ["Parent item", "Item", "Failure mode", "Effect", "Cause"]
UPPER = """
    Item,Failure mode,Effect,Severity,Cause
    Cooling loop,No coolant flow,Reactor overheats,10,Pump has seized
    Cooling loop,Coolant flow too low,Batch takes longer,5,Exchanger fouled
"""
LOWER = """
    Item,Failure mode,Effect,Severity,Cause
    Pump,Seizes,Loss of coolant flow,4,Bearing dry
    Pump,Impeller worn,Insufficient flow of coolant,3,Sand
    Strainer,Torn,Debris in the pipes,3,Age
"""


def pairs(found):
    return {(it.source.name, it.mode.label) for it in found}


def is_suggested(effect, mode):
    rows = [HEAD, ["", "Top", mode, "End", ""], ["Top", "Part", "Zzz", effect, ""]]
    return bool(fmeagraph.load(csv_file(rows)).link_suggestions())


@pytest.mark.parametrize(
    ("effect", "mode"),
    [("Loss of hydraulic pressure", "No hydraulic pressure"), ("Oil leakage", "Leaks oil"),
     ("Winding overheats", "Winding temperature too high"), ("Valve stuck open", "Valve fails to close"),
     ("Outlet presure too low", "Low outlet pressure"), ("Flow not sufficient", "Flow too low"),
     ("Belt slips, so the drum stands still", "Belt slipping"), ("Pump P101 stops", "Pump P-101 has stopped"),
     ("Motor does not stop", "Motor keeps running"), ("油压偏低", "油压不足"),
     ("کاهش فشار روغن", "فشار روغن کم است"), ("Der Öldruck ist zu niedrig", "Druck des Öls zu gering"),
     ("Утечки масла", "Утечка масла")],
)  # fmt: skip
def test_another_wording_is_suggested(effect, mode):
    assert is_suggested(effect, mode)


@pytest.mark.parametrize(
    ("effect", "mode"),
    [("Boiler feed pressure too high", "Boiler feed pressure too low"), ("Relief valve opens", "Relief valve fails to open"),
     ("Valve fails open", "Valve fails to open"), ("Motor stops", "Motor fails to stop"), ("No flow", "Flow too low"),
     ("Feed pump A stops", "Feed pump B stops"), ("No 24 V output", "No 400 V output"),
     ("Pump P-101 leaks", "Pump P-102 leaks"), ("Left front brake drags", "Right front brake drags"),
     ("Oil leaks", "Water leaks"), ("Battery cannot connect", "Battery cannot disconnect"),
     ("Fire due to oil leak", "Oil leak"), ("Airbag deploys unintentionally", "Airbag deploys late"),
     ("No signal", "No intermittent signal loss"), ("阀门无法打开", "阀门无法关闭"), ("油压过高", "油压过低"),
     ("شیر باز نمی‌شود", "شیر باز می‌شود"), ("فشار بیش از حد پایین", "فشار بیش از حد بالا"),
     ("Pressure > 5 bar", "Pressure < 5 bar"), ("Loss of +15 V supply", "Loss of -15 V supply"),
     ("Undetected loss of braking", "Detected loss of braking"), ("No loss of cooling", "Loss of cooling"),
     ("No effect on braking", "No braking effect"), ("Alarm without fire", "Fire without alarm"),
     ("Oil leaks into coolant", "Coolant leaks into oil"), ("Flow from tank A to tank B", "Flow from tank B to tank A"),
     ("Pressure high and flow low", "Pressure low and flow high"), ("Loss of coolant flow alarm", "Loss of coolant flow"),
     ("Loss of backup power supply", "Loss of power supply"), ("Loss of one brake circuit", "Loss of all brake circuits"),
     ("Loss of cooling redundancy", "Loss of cooling"), ("Loss of pressure indication", "Loss of pressure"),
     ("Temporary loss of steering", "Permanent loss of steering"),
     ("Клапан не открывается", "Клапан открывается"), ("La vanne ne se ferme pas", "La vanne se ferme")],
)  # fmt: skip
def test_opposites_and_other_tags_are_not(effect, mode):
    assert not is_suggested(effect, mode)
    assert not is_suggested(mode, effect)


def test_a_cause_finds_the_item_that_it_names():
    opened = project("""
        Parent item,Item,Failure mode,Cause
        ,Plant,No water,Pump B has stopped
        ,Plant,Little water,A pump has stopped
        Plant,Pump A,Stops,
        Plant,Pump B,Stops,
    """)
    assert pairs(opened.link_suggestions()) == {("Pump B has stopped", "Pump B: Stops")}
    tied = [it for it in opened.link_suggestions(0) if it.source.name == "A pump has stopped"]
    assert [(it.is_best, "as well" in it.reason) for it in tied] == [(False, True)] * 2


def test_two_channels_are_not_made_one_event():
    opened = project("""
        Parent item,Item,Failure mode,Gate,Cause
        ,Plant,No water,AND,Pump has stopped
        ,Plant,No water,AND,The pump stops
        Plant,Pump,Stops,,
    """)
    assert opened.link_suggestions() == []
    assert len(opened.link_suggestions(0)) == 2


def test_a_cited_row_id():
    opened = project(
        "ID,Item,Failure mode,Effect\nSYS-7,Lift,Cabin stranded,Delay\nSYS-8,Lift,Jolts,Complaint",
        "ID,Item,Failure mode,Effect\n1,Drive,Trips,See SYS-7\n2,Brake,Grabs,Rough ride (see sys-8)\n3,Rope,Frays,7 strands\n4,Drum,Rubs,Bearing #2 (3) loose",
    )
    found = opened.link_suggestions()
    assert pairs(found) == {
        ("See SYS-7", "Lift: Cabin stranded"),
        ("Rough ride (see sys-8)", "Lift: Jolts"),
    }
    assert "cites" in found[0].reason


def test_parents_from_links_names_and_numbers():
    found = project(UPPER, LOWER).parent_suggestions()
    assert [(it.item, it.parent) for it in found] == [("Pump", "Cooling loop")]
    numbered = project("Item,Failure mode\n20 Heating,Cold", "Item,Failure mode\n20.1 Heater,Burnt")
    assert [(it.item, it.parent) for it in numbered.parent_suggestions()] == [
        ("20.1 Heater", "20 Heating")
    ]


def test_not_all_pairs_are_compared(monkeypatch):
    calls = []
    monkeypatch.setattr(
        suggestions.Matcher, "_by_text", counting(calls, suggestions.Matcher._by_text)
    )
    rows = [
        ["Plant", f"Valve {n}", f"Valve {n} leaks", f"Leakage at valve {n}", "Seal leaks"]
        for n in range(600)
    ]
    fmeagraph.load(csv_file([HEAD, *rows])).link_suggestions()
    assert 0 < len(calls) < 600 * 2 * 40


def counting(calls, function):
    def counted(*arguments):
        calls.append(1)
        return function(*arguments)

    return counted


@pytest.fixture
def unplaced(library):
    return library.import_files(*sheets(UPPER, LOWER), project="p").project


def test_accepting_by_score_rolls_severity_down(library, unplaced):
    decided = library.accept_suggestions("p", min_score=0.7)
    opened = library.project("p")
    assert len(decided.links) == 3
    assert links(opened) == {
        ("Pump: Loss of coolant flow", "Cooling loop: No coolant flow"),
        ("Pump: Insufficient flow of coolant", "Cooling loop: Coolant flow too low"),
        ("Cooling loop: Pump has seized", "Pump: Seizes"),
    }
    assert [row.rolled_up_severity for row in opened.rows()] == [10, 5, 10, 5, 3]
    assert (opened.revision, paths(opened)) == (2, ["Cooling loop", "Pump", "Strainer"])
    library.accept_suggestions("p", min_score=0.7, place=True)
    assert paths(library.project("p")) == ["Cooling loop", "Cooling loop > Pump", "Strainer"]


def test_one_link_can_place_a_worksheet_for_good(library, unplaced):
    first = unplaced.link_suggestions()[0]
    assert first.can_place
    library.accept_suggestions("p", [first.id], place=True)
    again = library.import_files(*sheets(UPPER, LOWER), project="p").project
    assert paths(again) == ["Cooling loop", "Cooling loop > Pump", "Cooling loop > Strainer"]


def test_rejections_are_remembered(library, unplaced, tmp_path):
    library.reject_suggestions("p", [unplaced.parent_suggestions()[0].id])
    assert len(library.project("p").link_suggestions()) == 3
    library.reject_suggestions("p", [unplaced.link_suggestions()[0].id])
    edited = sheets(UPPER, LOWER.replace("Sand", "Grit"))
    again = library.import_files(*edited, project="p").project
    for opened in (again, fmeagraph.load(Upload("p.ttl", again.to_turtle().encode()))):
        assert [it.id for it in opened.link_suggestions()] == [
            it.id for it in unplaced.link_suggestions()[1:]
        ]
        assert opened.parent_suggestions() == []
    library.reject_suggestions("p", min_score=0.5)
    assert library.project("p").link_suggestions() == []


def test_a_loop_is_skipped_by_score_and_refused_by_name(library):
    files = sheets(
        "Item,Failure mode,Effect\nFan,Shaft vibrates,Bearings worn",
        "Item,Failure mode,Effect\nHub,Bearing wear,Vibration of the shaft",
    )
    found = library.import_files(*files, project="p").project.link_suggestions()
    with pytest.raises(LoopError):
        library.accept_suggestions("p", [it.id for it in found])
    decided = library.accept_suggestions("p", min_score=0.7)
    assert (len(found), len(decided.links), "loop" in decided.notes[0]) == (2, 1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({}, "either"), ({"ids": ["x"]}, 'no suggestion "x"'), ({"min_score": 70}, "from 0 to 1"), ({"ids": ["x"], "min_score": 1}, "either")],
)  # fmt: skip
def test_bad_decisions_change_nothing(library, unplaced, arguments, message):
    with pytest.raises(FmeaError, match=message):
        library.accept_suggestions("p", **arguments)
    assert library.project("p").revision == 1


def test_the_commands_and_graphql(run, library, unplaced):
    listed = json.loads(run("links", "-p", "p", "--format", "json").out)
    first, second, _ = (it["id"] for it in listed["suggestions"])
    assert listed["parents"][0]["parent"] == "Cooling loop"
    assert first in run("links", "-p", "p").out
    assert "Rejected: 1" in run("reject-suggestions", first, "-p", "p").out
    assert "is now under" in run("accept-suggestions", second, "-p", "p", "--place").out
    answer = execute(
        library,
        'mutation { acceptSuggestions(project: "p", minScore: 0.7) { links { nodes { mode { name } score } } } }',
    )
    assert len(answer["data"]["acceptSuggestions"]["links"]["nodes"]) == 1
    assert [it.status for it in library.project("p").links()].count("active") == 2


def test_twins_are_not_linked_to_each_other():
    sheet = "Item,Failure mode,Cause\nPump {0},Pump stops,Bearing seized\nPump {0},Bearing seized,No grease"
    assert project(sheet.format("A"), sheet.format("B")).link_suggestions(0.7) == []
