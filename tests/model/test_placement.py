import pytest

from fmeagraph import LoopError, NotFoundError

from support import codes, links, paths, project


def test_level_columns_make_a_tree_in_which_namesakes_stay_apart():
    opened = project("""
        System,Subsystem,Component,Failure mode
        Plant,Pump A,Motor,Stalls
        Plant,Pump B,Motor,Stalls
    """)
    assert paths(opened) == [
        "Plant", "Plant > Pump A", "Plant > Pump A > Motor", "Plant > Pump B",
        "Plant > Pump B > Motor",
    ]  # fmt: skip
    with pytest.raises(NotFoundError, match="could be"):
        opened.item("Motor")
    assert opened.item("Pump B > Motor").parent == opened.item("Pump B").id


def test_a_sheet_hangs_under_the_item_that_another_sheet_places():
    opened = project(
        "Subsystem,Component,Failure mode\nPump,Seal,Leaks",
        "Parent item,Item,Failure mode\nPlant,Pump,Stops",
    )
    assert paths(opened) == ["Plant", "Plant > Pump", "Plant > Pump > Seal"]


MOTORS = "Parent item,Item,Failure mode\nPump A,Motor,Stalls\nPump B,Motor,Stalls"


def test_a_parent_that_could_be_two_items_is_a_finding():
    opened = project(MOTORS, "Parent item,Item,Failure mode,Effect\nMotor,Bearing,Seizes,Stalls")
    assert codes(opened) == ["ambiguous-item"]
    assert not links(opened)


def test_a_path_says_which_parent_is_meant():
    opened = project(
        MOTORS, "Parent item,Item,Failure mode,Effect\nPump B > Motor,Bearing,Seizes,Stalls"
    )
    assert links(opened) == {("Bearing: Stalls", "Pump B > Motor: Stalls")}


def test_a_cause_item_means_the_nearest_of_its_name():
    opened = project(MOTORS, "Item,Failure mode,Cause,Cause item\nPump B,Stops,Stalls,Motor")
    assert links(opened) == {("Pump B: Stalls (Motor)", "Pump B > Motor: Stalls")}


def test_items_that_contain_each_other_are_refused():
    with pytest.raises(LoopError, match=r"1\.csv, row \d.*(A → B → A|B → A → B).*Correct"):
        project("Parent item,Item,Failure mode\nA,B,Leaks\nB,A,Stops")
