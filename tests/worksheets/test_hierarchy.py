"""Where the tree of items comes from."""

import pytest

from fmeagraph import ReadOptions

from support import links, paths, project, sheet

VDA = "1. Next Higher Level,2. Focus Element,3. Next Lower Level or Characteristic Type,Failure Effects (FE) to the Next Higher Level Element and/or End User,Failure Mode (FM) of the Focus Element,Failure Cause (FC) of the Next Lower Element or Characteristic"
STEPS = f"{VDA}\nLine,Press,Operator,Scrap,Bent,Slip\n,Weld,Operator,Scrap,Cold,Slip"


def test_level_columns():
    opened = project(
        "System,Subsystem,Component,Failure mode\nCar,Brake,Pad,Worn\n,,Disc,Warped\n,Door,,Stuck"
    )
    assert paths(opened) == [
        "Car",
        "Car > Brake",
        "Car > Brake > Disc",
        "Car > Brake > Pad",
        "Car > Door",
    ]


@pytest.mark.parametrize(("header", "joint"), [("Ref.,Item", ","), ("Item", " ")])
def test_dotted_numbers(header, joint):
    """IEC 60812, B.2: 20 holds 20.1, which holds the heaters and the terminal box."""
    lines = [
        "20|Cooling,",
        "20.1|Heating,",
        "20.1.1|Heaters,Open",
        "20.1.2|Box,Loose",
        "30|Rotor,Rubs",
    ]
    opened = project("\n".join([f"{header},Failure mode", *lines]).replace("|", joint))
    assert [path.count(">") for path in paths(opened)] == [0, 1, 2, 2, 0]


def test_numbers_of_rows_make_no_hierarchy():
    opened = project("No.,Item,Failure mode\n1.1,Pump,Stops\n1.2,Pump,Leaks\n2.1,Fan,Stops")
    assert paths(opened) == ["Fan", "Pump"]


def test_headings_keep_namesakes_apart():
    opened = project("Item,Failure mode,S\nPump A,,\nMotor,Stalls,5\nPump B,,\nMotor,Stalls,6")
    assert paths(opened) == ["Pump A", "Pump A > Motor", "Pump B", "Pump B > Motor"]


def test_the_title_block_names_the_item():
    assert paths(project("Item:,Pump\n\nFailure mode,Cause\nStops,Wear")) == ["Pump"]


def test_the_three_structure_columns():
    assert paths(project(STEPS)) == [
        "Line", "Line > Press", "Line > Press > Operator", "Line > Weld", "Line > Weld > Operator"
    ]  # fmt: skip


def test_a_next_lower_element_with_its_own_worksheet_stays_one():
    opened = project(
        f"{VDA}\nPlant,Pump A,Board,Trip,Stops,Dead\nPlant,Pump B,Board,Trip,Stops,Dead",
        f"{VDA}\nPlant,Board,Fuse,Trip,Dead,Blown",
    )
    assert links(opened) == {
        ("Pump A: Dead (Board)", "Board: Dead"),
        ("Pump B: Dead (Board)", "Board: Dead"),
    }


def test_edits_of_next_lower_elements_outlast_the_next_import(library):
    opened = library.import_files(sheet(STEPS), project="p").project
    with library.edit("p") as edit:
        edit.rename(opened.item("Press > Operator").id, "Setter")
    other = sheet("Item,Failure mode\nStore,Floods", "other.csv")
    assert paths(library.import_files(other, project="p").project)[1:5] == [
        "Line > Press", "Line > Press > Setter", "Line > Weld", "Line > Weld > Operator"
    ]  # fmt: skip


def test_under(library):
    library.import_files(
        sheet("Parent item,Item,Failure mode\nPlant,Pump,Stops", "a.csv"), project="p"
    )
    parts = sheet("Item,Failure mode,Effect\nMotor,Stalls,Stops", "b.csv")
    opened = library.import_files(parts, project="p", options=ReadOptions(under="Pump")).project
    assert paths(opened)[-1] == "Plant > Pump > Motor"
    assert links(opened) == {("Motor: Stops", "Pump: Stops")}


def test_under_takes_only_the_top_items():
    texts = ["Item,Failure mode\nMotor,Stalls", "Parent item,Item,Failure mode\nPump,Motor,Burns"]
    opened = project(*texts, options=ReadOptions(under="Site > Plant"))
    assert paths(opened)[2:] == ["Site > Plant > Pump", "Site > Plant > Pump > Motor"]
