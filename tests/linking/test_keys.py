"""Keys, hazard lists, and the links that cited keys make."""

import pytest

import fmeagraph
from fmeagraph import FmeaError, ReadOptions

from support import HAZARDS, codes, csv_file, cut_sets, modes, paths, project, sheet, workbook

HAZARD_LIST = """
    Hazard ID,Hazard,Severity
    H-01,Fire,10
    H-02,Flood,7
    H-03,Noise,3
    H-04,Shock,9
"""


def citing(label, cell):
    fmea = csv_file(
        [["ID", "Item", "Failure mode", label], ["FM-1", "Pump", "Leaks", cell]], "f.csv"
    )
    return fmeagraph.load(sheet(HAZARD_LIST), fmea)


def reached(opened):
    return {key: set(mode.hazards) for mode in opened.rollup().modes for key in mode.keys}


@pytest.mark.parametrize(
    ("label", "cell", "numbers"),
    [
        ("Hazard", "H-02", "2"),
        ("Hazard", "h-2", "2"),
        ("Hazard", "H-01, H-03", "13"),
        ("Hazard", "H-01/02", "12"),
        ("Hazard", "H-01..H-03", "123"),
        ("Hazard", "H-01…H-03", "123"),
        ("Hazard", "H-01-H-03", "123"),
        ("Hazard", "H-01 – H-03", "123"),
        ("Hazard", "H-01..03", "123"),
        ("Hazard", "H-02 to H-04", "234"),
        ("Hazard", "H-01;H-02\nH-04", "124"),
        ("Effect", "Leads to H-01...H-03.", "123"),
        ("Hazard", "all hazards", "1234"),
        ("Hazard", "All except H-01", "234"),
        ("Effect", "All hazards except H-01, H-03", "24"),
        ("Hazard", "H-01: no; H-02: yes", "2"),
        ("Hazard", "~~H-01~~ H-02", "2"),
        ("Effect", "Safe fault with respect to H-01", ""),
        ("Effect", "Not safe for H-01", "1"),
        ("Effect", "Safe for H-01/03; H-02 if the drain is shut", "2"),
        ("Hazard", "none", ""),
        ("Effect", "Water escapes, which leads to H-02", "2"),
        ("Effect", "Water escapes (H-02, H-04)", "24"),
        ("Effect", "Drips, but does not lead to H-02", ""),
        ("Effect", "Drips, see H-02", ""),
    ],
)
def test_a_cell_cites_hazards(label, cell, numbers):
    opened = citing(label, cell)
    assert reached(opened) == {"FM-1": {f"H-0{number}" for number in numbers}}
    assert "unknown-key" not in codes(opened)


def test_a_hazards_severity_rolls_down_and_the_link_names_its_cell():
    opened = citing("Hazard", "H-02")
    assert modes(opened)["Pump: Leaks"].rolled_up_severity == 7
    (link,) = opened.links()
    assert (link.key, link.column, link.cited_in.file, link.cited_in.row) == (
        "H-02",
        "Hazard",
        "f.csv",
        2,
    )


def test_an_unknown_key_and_the_hazards_that_no_row_reaches_are_findings():
    findings = citing("Hazard", "H-02, H-09").findings()
    said = {
        code: " ".join(f.message for f in findings if f.code == code)
        for code in ("unknown-key", "hazard-unreached")
    }
    assert "H-09" in said["unknown-key"]
    assert [key in said["hazard-unreached"] for key in ("H-01", "H-02")] == [True, False]


def test_a_key_of_two_modes_links_neither():
    opened = project(
        "ID,Item,Failure mode\nR-1,Plant,Stops\nR-1,Tank,Bursts\nR-2,Tank,Rusts",
        "ID,Item,Failure mode,Leads to\nP-1,Pump,Seizes,R-1",
    )
    assert not opened.links()
    assert "ambiguous-key" in codes(opened)


def test_rows_cite_rows_upwards_and_downwards():
    opened = project(
        "ID,Item,Failure mode,Effect,Cause\nSYS-1,Plant,Stops,No output,Caused by PMP-2",
        """
        ID,Parent item,Item,Failure mode,Effect
        PMP-1,Plant,Pump,Seizes,Leads to SYS-1
        PMP-2,Plant,Pump,Leaks,
        PMP-3,Plant,Pump,Hums,Masked by SYS-1
        """,
    )
    assert cut_sets(opened, "No output") == {
        frozenset({"Pump: Seizes"}),
        frozenset({"Pump: Leaks"}),
    }


def test_a_haras_asil_rolls_down_through_its_goals_and_its_classes_are_no_ranks():
    brake = fmeagraph.load(*HAZARDS)
    assert reached(brake) == {
        "FM-1": {"SG-1", "H-01"},
        "FM-2": {"SG-2", "H-02"},
        "FM-3": {"SG-1", "SG-2", "H-01", "H-02"},
        "FM-4": set(),
    }
    rolled_up = {
        mode.keys[0]: (mode.asil, mode.rolled_up_severity) for mode in brake.rollup().modes
    }
    assert rolled_up == {
        "FM-1": ("C", None),
        "FM-2": ("D", None),
        "FM-3": ("D", None),
        "FM-4": (None, None),
    }
    assert brake.fault_tree("H-01").probability == pytest.approx(1 - 0.999 * 0.9995)
    (unreached,) = (effect for effect in brake.rollup().end_effects if effect.key == "H-03")
    assert (unreached.assessed, unreached.probability) == (False, None)


def test_several_tables_describe_one_hazard():
    opened = project(
        HAZARD_LIST, "Hazard ID,SIL\nH-01,SIL 2", "Item,Failure mode,Hazard\nA,Hot,H-01"
    )
    (mode,) = opened.rollup().modes
    assert (mode.rolled_up_severity, mode.sil, len(opened.hazards())) == (10, 2, 4)


def test_a_bad_level_names_its_cell_and_stores_nothing(library):
    bad = sheet("Hazard ID,Hazard,ASIL\nH-01,Fire,B\nH-02,Flood,E\nH-03,Noise,A")
    with pytest.raises(FmeaError, match=r"sheet.csv.*(row 3|C3).*QM"):
        library.import_files(bad, project="p")
    assert library.project_names() == []


def test_a_stray_bar_does_not_refuse_a_markdown_file():
    text = """
        | ID | Item | Failure mode | Effect | Severity |
        |---|---|---|---|---|
        | F-1 | Parser | Reads a | b as one | Wrong frame | 7 |
        | F-2 | Parser | Hangs | No frame | 5 |
        | F-3 | Parser | Skips | Lost frame | 4 |
    """
    rows = fmeagraph.load(sheet(text, "fmea.md")).rows()
    assert [(row.key, row.severity) for row in rows] == [("F-1", 7), ("F-2", 5), ("F-3", 4)]


def test_a_citation_that_is_undone_stays_undone(library):
    brake = library.import_files(*HAZARDS, project="p").project
    with library.edit("p") as edit:
        edit.unlink(brake.failure("FM-3").id, brake.failure("SG-1").id)
    assert reached(library.import_files(*HAZARDS, project="p").project)["FM-3"] == {"SG-2", "H-02"}


def test_keys_are_searchable_and_stand_for_names(library):
    parts = sheet(
        "ID,Part number,Item,Failure mode\nFM-7,PN-4711,Pump,Leaks\nFM-8,PN-4712,Fan,Hums"
    )
    opened = library.import_files(parts, project="p").project
    assert (opened.item("PN-4711").name, opened.failure("FM-8").name) == ("Pump", "Hums")
    assert library.search("FM-8").hits[0].mode == "Hums"


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "md", "ttl"])
def test_keys_hazards_and_citations_go_through_exports(run, suffix):
    run("export", *HAZARDS, "-o", f"out.{suffix}")
    exported, brake = fmeagraph.load(f"out.{suffix}"), fmeagraph.load(*HAZARDS)
    assert reached(exported) == reached(brake)
    assert {(h.key, h.asil) for h in exported.hazards()} == {
        (h.key, h.asil) for h in brake.hazards()
    }


@pytest.mark.parametrize(
    ("tabs", "role", "expected"),
    [
        (("Brakes", "Steering"), None, {"Brakes > Motor", "Steering > Motor"}),
        (("Brakes", "Steering"), "pages", {"Motor"}),
        (("Sheet1", "Sheet2"), None, {"Motor"}),
    ],
)
def test_tabs_are_parents_where_they_are_subsystems(tabs, role, expected):
    book = workbook({tab: [["Item", "Failure mode"], ["Motor", f"Fault in {tab}"]] for tab in tabs})
    opened = fmeagraph.load(book, options=ReadOptions(tabs=role))
    assert {path for path in paths(opened) if path.endswith("Motor")} == expected


DOTTED = (
    "ID,Hazardous event,ASIL\nHE-1.1,Drift,A\nHE-1.2,Barrier,D\nHE-1.3,Cyclist,B\nHE-2.1,Stop,A"
)


@pytest.mark.parametrize("cell", ["HE-1.1–1.3", "HE-1.1..3", "HE-1.1 to HE-1.3", "HE-1.1/1.2/1.3"])
def test_a_range_of_dotted_keys_reaches_those_inside_it(cell):
    opened = project(DOTTED, f"ID,Item,Failure mode,Hazard\nFM-1,MCU,Hangs,{cell}")
    assert reached(opened) == {"FM-1": {"HE-1.1", "HE-1.2", "HE-1.3"}}


def test_a_range_that_cannot_be_counted_through_is_a_finding():
    opened = project(DOTTED, "ID,Item,Failure mode,Hazard\nFM-1,MCU,Hangs,HE-1.1 to HE-2.1")
    assert "unknown-key" in codes(opened)


@pytest.mark.parametrize(
    ("cell", "highest"),
    [
        ("B(D)", "D"),
        ("QM→ASIL A", "A"),
        ("B -> D", "D"),
        ("**B** ⚠ (C if the second channel is left out)", "C"),
        ("QM (a driver can always correct it)", "QM"),
    ],
)
def test_the_highest_level_in_a_cell_counts(cell, highest):
    goals = csv_file([["ID", "Safety goal", "ASIL"], ["SG-1", "No surge", cell]])
    assert [goal.asil for goal in fmeagraph.load(goals).hazards()] == [highest]


def test_hazards_and_failures_may_each_have_a_table_under_a_heading_with_their_key():
    text = """
        ### H-01 — Battery fire

        | Field | Value |
        |---|---|
        | **Cause** | A cell is overcharged |
        | **Severity** | 9 — Critical |

        ### FM-01: Charging goes on

        | Attribute | Description |
        |---|---|
        | **Failure Mode** | Relay stays closed |
        | **Cause** | Contacts weld |
        | **Effect** | Overcharge, which leads to H-01 |
    """
    (mode,) = fmeagraph.load(sheet(text, "concept.md")).rollup().modes
    assert (mode.keys, mode.hazards, mode.rolled_up_severity) == (("FM-01",), ("H-01",), 9)


def test_a_column_of_keys_cites_though_the_modes_have_an_unusual_label():
    opened = project(
        HAZARD_LIST, "Scenario,S,O,D,RPN,Hazard\nPipe bursts,7,2,3,42,H-02\nFan hums,3,2,2,12,H-03"
    )
    assert {mode.name: mode.hazards for mode in opened.rollup().modes} == {
        "Pipe bursts": ("H-02",),
        "Fan hums": ("H-03",),
    }


def test_a_goals_text_may_start_with_its_key_and_a_formula_is_none():
    hara = project("""
        Scenario,S,E,C,ASIL,Safety goal
        Highway,S3,E2,C3,B,SG-EMV-01 Yield to sirens
        Garage,S3,E1,C2,QM,H2 stays in the tank
        Town,S2,E2,C2,QM,Keep the lane
        Town,S1,E2,C2,QM,Warn the driver
        Yard,S1,E1,C2,QM,Stand still
    """)
    assert len(hara.hazards()) == 5
    assert {goal.key: goal.asil for goal in hara.hazards() if goal.key} == {"SG-EMV-01": "B"}
