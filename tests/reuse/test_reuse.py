import json
import random

import pyshacl
import pytest
import rdflib
from pytest import approx

import fmeagraph
from fmeagraph import FmeaError, Upload
from fmeagraph.api import execute

from support import (
    COOLING,
    DOOR,
    METHOD,
    ROOT,
    UNDERPASS,
    codes,
    cut_sets,
    links,
    paths,
    shared,
    sheet,
)

PAST = """
    Parent item,Item,Failure mode,Effect,Severity,Cause,Occurrence,Detection control
    Pond,Pump,Stops,No flow,3,Seized,4,Lamp
    Pond,Pump,Stops,No flow,3,Fuse blown,2,Lamp
    Pond,Pump,Leaks,Wet floor,2,Seal worn,5,
    Pond,Filter,Blocked,No flow,3,Algae,6,
"""
NEW = "Item,Failure mode,Effect,Severity\nReactor cooling,No flow,Meltdown,10"


def rows(opened):
    return sorted((it.item, it.mode, it.cause, it.occurrence) for it in opened.rows() if it.cause)


@pytest.fixture
def copied(library):
    library.import_files(sheet(PAST), project="pond")
    library.import_files(sheet(NEW), project="new")
    return library.reuse(
        "pond", project="new", item="Pump", under="Reactor cooling", name="Main pump"
    )


def change_origin(library, *pairs):
    text = PAST
    for old, new in pairs:
        text = text.replace(old, new)
    library.import_files(sheet(text), project="pond")
    return library.origin_changes("new")


def test_a_copy_takes_its_severity_from_the_new_context(library, copied):
    assert [
        (it.mode.label, it.origin_severity, it.severity, it.to_review) for it in copied.modes
    ] == [
        ("Main pump: Leaks", "2", None, True),
        ("Main pump: Stops", "3", 10, True),
    ]
    opened = library.project("new")
    assert paths(opened) == ["Reactor cooling", "Reactor cooling > Main pump"]
    assert opened.fault_tree("Meltdown").probability == approx(1 - (1 - 1e-3) * (1 - 1e-4))
    assert {"copy-unreviewed", "end-effect-unrated"} == set(codes(opened))
    assert library.origin_changes("new") == []


def test_confirming(library, copied):
    assert [it.seen for it in library.suggest_modes("Pump")] == [1, 1]
    [stops] = library.confirm_copies("new", "Stops").modes
    assert (stops.to_review, stops.confirmed_by) == (False, "tester")
    assert "copy-unreviewed" in codes(library.project("new"))
    library.confirm_copies("new", "Main pump", keep_severity=True)
    opened = library.project("new")
    assert ([it.severity for it in opened.copies()], codes(opened)) == ([2, 10], [])
    assert [it.seen for it in library.suggest_modes("Pump")] == [2, 2]


def test_the_origin_is_in_prov_o_and_survives(library, copied):
    opened = library.import_files(sheet(NEW + "\nTank,Bursts,Flood,5"), project="new").project
    pond, graph = library.project("pond"), opened.to_rdf()
    ours, theirs = (rdflib.URIRef(it.iri + it.failure("Stops", "mode").id) for it in (opened, pond))
    assert list(graph.objects(ours, rdflib.PROV.wasDerivedFrom)) == [theirs]
    assert pyshacl.validate(graph, shacl_graph=str(ROOT / "ontology" / "shapes.ttl"))[0]
    for syntax, suffix in (("turtle", "ttl"), ("json-ld", "jsonld")):
        file = Upload(f"a.{suffix}", opened.to_rdf_text(syntax).encode())
        assert not library.import_files(file, project="new").changed


def test_one_mode(library, copied):
    library.reuse("pond", project="new", mode="Blocked", under="Main pump")
    assert ("Main pump", "Blocked", "Algae", 6) in rows(library.project("new"))
    [change] = change_origin(
        library,
        (
            "Filter,Blocked,No flow,3,Algae,6,",
            "Filter,Blocked,No flow,3,Algae,6,\n    Pond,Filter,Blocked,No flow,3,Leaves,1,",
        ),
    )
    library.accept_changes("new", [change.id])
    assert ("Main pump", "Blocked", "Leaves", 1) in rows(library.project("new"))


def test_a_change_is_shown_and_accepted_field_by_field(library, copied):
    library.confirm_copies("new")
    with library.edit("new") as edit:
        edit.set_ratings(library.project("new").failure("Seized").id, occurrence=1, detection=9)
    [change] = change_origin(library, ("Seized,4", "Seized,7"), ("Algae,6", "Algae,9"))
    assert [(it.cause, it.field, it.before, it.after, it.here) for it in change.differences] == [
        ("Seized", "occurrence", "4", "7", "1")
    ]
    assert rows(library.project("new"))[-1][-1] == 1
    [mode] = library.accept_changes("new", [change.id]).modes
    seized = next(it for it in library.project("new").rows() if it.cause == "Seized")
    assert (seized.occurrence, seized.detection, mode.to_review) == (7, 9, True)
    assert library.origin_changes("new") == []


CHANGES = [("Leaks", "Drips"), ("    Pond,Pump,Stops,No flow,3,Fuse blown,2,Lamp\n", ""),
           ("Pond,Filter", "Pump,Motor,Burns out,Stops,3,Overload,3,\n    Pond,Filter")]  # fmt: skip


def test_added_removed_and_reworded_rows(library, copied):
    before = library.project("new").failure("Leaks").id
    changes = change_origin(library, *CHANGES)
    assert sorted((it.mode, it.summary) for it in changes) == [
        ("Burns out", "1 row added"), ("Leaks", "1 row changed"), ("Stops", "1 row removed"),
    ]  # fmt: skip
    library.accept_changes("new", [it.id for it in changes])
    opened = library.project("new")
    assert rows(opened) == [
        ("Main pump", "Drips", "Seal worn", 5), ("Main pump", "Stops", "Seized", 4), ("Motor", "Burns out", "Overload", 3),
    ]  # fmt: skip
    assert ("Motor: Stops", "Main pump: Stops") in links(opened)
    assert (opened.failure("Drips").id, library.origin_changes("new")) == (before, [])


def test_a_declined_change_is_not_shown_again_but_a_later_one_is(library, copied):
    before, changes = rows(library.project("new")), change_origin(library, *CHANGES)
    library.decline_changes("new", [it.id for it in changes])
    assert (rows(library.project("new")), library.origin_changes("new")) == (before, [])
    [later] = change_origin(library, *CHANGES, ("Seal worn,5", "Seal worn,6"))
    assert [it.field for it in later.differences] == ["occurrence"]
    change_origin(library, *CHANGES, ("Seal worn,5", "Seal worn,9"))
    with pytest.raises(FmeaError, match="List the changes again"):
        library.accept_changes("new", [later.id])


def test_deleting_a_copy_or_its_origin(library, copied):
    with library.edit("new") as edit:
        edit.delete(library.project("new").failure("Leaks").id)
    assert change_origin(library, ("Seal worn,5", "Seal worn,6")) == []
    library.delete_project("pond")
    assert (len(library.project("new").copies()), library.origin_changes("new")) == (1, [])
    with library.edit("new") as edit:
        edit.delete(library.project("new").item("Main pump").id, cascade=True)
    assert "Reuse" not in library.project("new").to_turtle()


@pytest.mark.parametrize("files", [COOLING, UNDERPASS, [METHOD / "landing-gear.csv"], [METHOD / "casting.csv"]], ids=lambda it: it[0].stem)  # fmt: skip
def test_a_whole_project_keeps_its_logic_and_figures(library, files):
    origin = library.import_files(*files, project="old").project
    with library.edit("old") as edit:
        for action in origin.actions():
            edit.delete(action.id)
    origin = library.project("old")
    library.reuse("old", project="new")
    assert all(it.severity is None for it in library.project("new").copies())
    library.confirm_copies("new", keep_severity=True)
    opened = library.project("new")

    def figures(it):
        ends = [(e.name, e.severity, e.probability) for e in it.rollup().end_effects]
        return (
            paths(it),
            links(it),
            ends,
            [(m.mode.label, m.criticality) for m in it.criticality().modes],
        )

    assert figures(opened) == figures(origin)
    assert figures(library.import_files(sheet("Item,Failure mode\nZ,Z"), project="new").project)[
        1
    ] == links(origin)


def test_peoples_links_gates_and_groups_are_copied(library, cooling):
    with library.edit("cooling") as edit:
        edit.rename(cooling.failure("No 400 V output", "mode").id, "Dead")
        edit.unlink(cooling.failure("Pump A: Coolant flow too low", "effect").id)
        edit.declare_group(
            "Seizure",
            [it.id for it in cooling.failures("cause") if "seizes" in it.name],
            "beta-factor",
            [0.1],
        )
    origin = library.project("cooling")
    library.reuse("cooling", project="whole")
    whole = library.project("whole")
    assert (links(whole), cut_sets(whole, "Reactor overheats")) == (
        links(origin),
        cut_sets(origin, "Reactor overheats"),
    )
    notes = " ".join(library.reuse("cooling", project="part", item="Pump A").notes)
    assert '"Seizure" has members that are not copied' in notes
    assert "separate basic events" in notes


def test_a_twin_in_the_same_project(library, cooling):
    library.reuse("cooling", project="cooling", item="Pump A", under="Cooling loop", name="Pump C")
    opened = library.project("cooling")
    assert ("Pump C: No 400 V output (Switchboard)", "Switchboard: No 400 V output") in links(
        opened
    )
    assert library.origin_changes("cooling") == []
    with library.edit("cooling") as edit:
        edit.set_ratings(opened.failure("Pump A: Impeller worn").id, probability=0.5)
    assert [(it.item, it.mode) for it in library.origin_changes("cooling")] == [
        ("Pump C", "Head too low")
    ]


def test_short_scales_stay_short_and_actions_stay_behind(library):
    library.import_files(
        sheet("Item,Failure mode,Cause,Severity (1-5),Occurrence (1-5)\nFan,Stops,Dust,4,5"),
        project="five",
    )
    library.import_files(*DOOR, project="door")
    library.import_files(sheet(NEW), project="new")
    [fan] = library.reuse("five", project="new").modes
    assert (fan.origin_severity, library.project("new").fault_tree("Stops").probability) == (
        None,
        None,
    )
    library.reuse("door", project="door 2")
    assert library.project("door 2").actions() == []
    assert max(it.current.rpn or 0 for it in library.project("door 2").rows()) == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"mode": "Stops"}, "--under"), ({"name": "X"}, "Only a copy of an item"), ({"item": "Pumb"}, "Did you mean"),
     ({"item": "Pump", "mode": "Stops"}, "either"), ({"mode": "Stops", "under": "Main pump"}, "already")],
)  # fmt: skip
def test_a_bad_reuse_stores_nothing(library, copied, arguments, message):
    with pytest.raises(FmeaError, match=message):
        library.reuse("pond", project="new", **arguments)
    assert library.project("new").revision == 2


@pytest.mark.parametrize("seed", range(25))
def test_accepting_every_change_gives_what_a_new_copy_gives(library, cooling, seed):
    rng = random.Random(seed)
    library.reuse("cooling", project="early")
    for step in range(5):
        opened = library.project("cooling")
        mode, other, cause, effect = (
            rng.choice(opened.failures(it)).id for it in ("mode", "mode", "cause", "effect")
        )
        item, text = rng.choice(opened.items()).id, f"Text {step}"
        name, *arguments = rng.choice([
            ("rename", rng.choice([mode, cause, effect]), text), ("create_cause", mode, text), ("create_effect", mode, text),
            ("create_failure_mode", item, text), ("create_control", cause, text, "detection"), ("delete", cause),
            ("delete", mode), ("unlink", rng.choice(opened.links()).source.id), ("link", cause, other), ("set_gate", mode, "AND"),
        ])  # fmt: skip
        try:
            with library.edit("cooling") as edit:
                getattr(edit, name)(*arguments)
        except FmeaError:
            continue
    library.accept_changes("early", [it.id for it in library.origin_changes("early")])
    library.reuse("cooling", project="late")

    def state(it):
        modes = [(m.label, m.gate, m.end_effects, m.single_point_for) for m in it.rollup().modes]
        return (
            sorted(map(repr, modes)),
            links(it),
            sorted(
                (e.name, e.probability and round(e.probability, 12))
                for e in it.rollup().end_effects
            ),
        )

    assert state(library.project("early")) == state(library.project("late"))
    assert links(library.project("late")) == links(library.project("cooling"))
    assert library.origin_changes("early") == []


def test_the_commands_and_graphql(run, library, copied):
    assert "Filter: Blocked" in run("reuse", "pond", "-p", "new", "--item", "Filter").out
    change_origin(library, ("Seized,4", "Seized,7"), ("Algae,6", "Algae,9"))
    assert "1 row changed" in run("copies", "-p", "new").out
    first, _ = json.loads(run("copies", "-p", "new", "--format", "json").out)["changes"]
    run("decline-changes", first["id"], "-p", "new")
    assert "Accepted 1 change." in run("accept-changes", "--all", "-p", "new").err
    assert "--all" in run("confirm-copies", "-p", "new", status=1).err
    assert "confirmed" in run("confirm-copies", "Filter", "-p", "new").out
    answer = execute(
        library,
        """mutation {
        reuse(project: "third", origin: "pond") { modes { totalCount } }
        confirmCopies(project: "third", name: "Leaks", keepSeverity: true) { modes { nodes { mode { name } severity toReview } } }
    }""",
    )["data"]
    assert answer["reuse"]["modes"]["totalCount"] == 3
    assert answer["confirmCopies"]["modes"]["nodes"] == [
        {"mode": {"name": "Leaks"}, "severity": 2, "toReview": False}
    ]
    assert fmeagraph.load(Upload("a.xlsx", library.project("new").to_worksheets())).rows()


def test_own_links_outlast_a_rewording_in_the_origin(library, copied):
    library.import_files(sheet(NEW + "\nGrid,Blackout,Dark,3"), project="new")
    opened = library.project("new")
    with library.edit("new") as edit:
        edit.link(opened.failure("Fuse blown").id, opened.failure("Blackout").id)
    changes = change_origin(library, ("Fuse blown", "Fuse blows"), ("Stops,No flow", "Stops,Dry"))
    notes = " ".join(library.accept_changes("new", [it.id for it in changes]).notes)
    assert '"Main pump: No flow" is no longer linked' in notes
    assert '"Main pump: Fuse blown" is' in notes


def test_a_typo_that_the_origin_mends_keeps_the_link(library, copied):
    opened = library.import_files(sheet(NEW + "\nGrid,Blackout,Dark,3"), project="new").project
    with library.edit("new") as edit:
        edit.link(opened.failure("Fuse blown").id, opened.failure("Blackout").id)
    library.accept_changes("new", [it.id for it in change_origin(library, ("blown", "blows"))])
    assert ("Main pump: Fuse blows", "Grid: Blackout") in links(library.project("new"))


def test_an_item_that_the_origins_file_renames_is_no_change(library, copied):
    assert change_origin(library, (",Pump,", ",Feed pump,")) == []
    [change] = change_origin(library, (",Pump,", ",Feed pump,"), ("Seized,4", "Seized,6"))
    library.accept_changes("new", [change.id])
    assert ("Main pump", "Stops", "Seized", 6) in rows(library.project("new"))


def test_the_origins_severity_is_never_stale_or_partial(library):
    past = "Item,Failure mode,Effect,Severity\nPump,Leaks,No flow,4\nPump,Leaks,Fire,{}"
    library.import_files(sheet(past.format(3)), project="old")
    library.import_files(sheet(NEW.replace("10", "2")), project="new")
    library.reuse("old", project="new", under="Reactor cooling")
    library.import_files(sheet(past.format(9)), project="old")
    with pytest.raises(FmeaError, match="has changed in the origin"):
        library.confirm_copies("new", keep_severity=True)
    library.accept_changes("new", [it.id for it in library.origin_changes("new")])
    assert library.confirm_copies("new", keep_severity=True).modes[0].severity == 9


def test_what_a_mode_takes_from_other_rows(library):
    past = """Parent item,Item,Failure mode,Effect,Failure rate (per hour),Mode ratio
    ,Relay,Open,Dark,{},0.6\n,Relay,Welded,Lit,,0.4\nRelay,Coil,Burnt,Welded,1e-6,"""
    library.import_files(sheet(past.format("1e-5")), project="old")
    library.import_files(sheet(NEW), project="new")
    notes = library.reuse("old", project="new", mode="Welded", under="Reactor cooling").notes
    assert '"Coil: Burnt" also lead' in notes[0]
    assert "Here it counts as 1" in library.reuse("old", project="other", item="Coil").notes[0]
    library.import_files(sheet(past.format("1e-3")), project="old")
    library.accept_changes("new", [it.id for it in library.origin_changes("new")])
    assert library.project("new").rows()[-1].failure_rate == 1e-3


def test_an_export_that_comes_back_does_not_repeat_the_copies(library, copied):
    file = Upload("back.csv", library.project("new").to_worksheets("csv"))
    assert not library.import_files(file, project="new").changed


def test_the_public_worksheets_keep_their_severities(library):
    for path in sorted(shared("worksheets").glob("*-*"))[:15:2]:
        origin = library.import_files(path, project=path.name).project
        library.reuse(path.name, project=f"new {path.name}")
        library.confirm_copies(f"new {path.name}", keep_severity=True)
        ends = (
            [(e.name, e.severity) for e in it.rollup().end_effects]
            for it in (origin, library.project(f"new {path.name}"))
        )
        assert next(ends) == next(ends), path
