"""The ten rules of linking, in the order of docs/linking.md."""

from itertools import permutations

import pytest

import fmeagraph
from fmeagraph import GateError, Role

from support import COOLING, codes, cut_sets, labels, links, modes, project


def test_1_a_mode_is_its_item_and_its_text():
    opened = project("""
        Item,Failure mode
        Pump A,Pump stops
        pump a,PUMP   STOPS
        Pump A,Ｐｕｍｐ stops
        Pump B,Pump stops
    """)
    assert len(opened.failures(Role.MODE)) == 2
    assert [row.mode for row in opened.rows()][:3] == [
        "Pump stops",
        "PUMP   STOPS",
        "Ｐｕｍｐ stops",
    ]


def test_2_one_cause_text_under_two_modes_is_two_events():
    opened = project("""
        Item,Failure mode,Effect,Cause,Probability
        Shaft,Breaks,Stop,Material defect,0.1
        Shaft,Bends,Stop,Material defect,0.1
    """)
    assert opened.fault_tree().probability == pytest.approx(1 - 0.9**2)


def test_2_one_cause_on_two_rows_of_a_mode_is_one_event():
    opened = project("""
        Item,Failure mode,Effect,Cause,Probability
        Shaft,Breaks,Stop,Material defect,0.1
        Shaft,Breaks,Stop,material defect,0.1
    """)
    assert opened.fault_tree().probability == pytest.approx(0.1)


def test_2_the_named_item_tells_causes_apart():
    opened = project("""
        Item,Failure mode,Gate,Cause,Cause item,Probability
        Set,No flow,AND,Stops,Pump A,0.1
        Set,No flow,AND,Stops,Pump B,0.2
    """)
    assert opened.fault_tree().probability == pytest.approx(0.02)
    assert codes(opened) == ["unknown-cause-item"] * 2


def test_3_a_cause_is_the_mode_of_the_item_that_it_names():
    opened = project("""
        Item,Failure mode,Cause,Cause item,Probability
        Pump,Stops,No power,Board,0.5
        Board,No power,,,0.01
    """)
    assert opened.fault_tree("Stops").probability == 0.01
    assert codes(opened) == ["probability-unused"]


def test_3_a_cause_is_the_only_mode_of_its_text_further_down():
    opened = project("""
        Parent item,Item,Failure mode,Cause
        ,Plant,Stops,Seizes
        Plant,Pump,Leaks,
        Pump,Bearing,Seizes,
        ,Fan,Seizes,
    """)
    assert links(opened) == {("Plant: Seizes", "Bearing: Seizes")}


def test_3_two_such_modes_link_neither():
    opened = project("""
        Parent item,Item,Failure mode,Cause
        ,Plant,Stops,Seizes
        Plant,Pump A,Seizes,
        Plant,Pump B,Seizes,
    """)
    assert not links(opened)
    assert codes(opened) == ["ambiguous-cause"]


def test_3_a_cause_of_pump_b_never_becomes_a_mode_of_pump_a():
    opened = project("""
        Parent item,Item,Failure mode,Cause,Cause item
        ,Set,No flow,Stops,Pump B
        Set,Pump A,Stops,,
        Set,Pump B,Leaks,,
    """)
    assert not links(opened)
    assert codes(opened) == ["unmatched-cause"]


def test_4_an_effect_is_the_mode_of_the_nearest_ancestor():
    opened = project("""
        Parent item,Item,Failure mode,Effect
        ,Plant,No flow,
        Plant,Line,No flow,
        Line,Valve,Leaks,
        Valve,Stem,Sticks,No flow
    """)
    assert links(opened) == {("Stem: No flow", "Line: No flow")}


def test_5_any_other_match_is_a_suggestion():
    opened = project("""
        Parent item,Item,Failure mode,Effect,Cause
        Plant,Pump,Stops,,No power
        Plant,Board,No power,Stops,
    """)
    assert not links(opened)
    assert {(s.source.label, s.mode.label) for s in opened.link_suggestions()} == {
        ("Pump: No power", "Board: No power"),
        ("Board: Stops", "Pump: Stops"),
    }


def test_6_an_end_effect_is_one_node_with_its_highest_severity():
    opened = project("""
        Item,Failure mode,Effect,Severity
        Pump,Leaks,Fire,6
        Motor,Sparks,fire,9
    """)
    assert [(e.name, e.severity) for e in opened.rollup().end_effects] == [("Fire", 9)]


def test_6_local_effects_belong_to_their_item():
    opened = project("""
        Item,Failure mode,Local effect,Next higher effect,End effect,Severity
        Pump,Leaks,Pressure drops,Little cooling,Trip,8
        Tyre,Leaks,Pressure drops,,Delay,3
    """)
    assert modes(opened)["Tyre: Leaks"].end_effects == ("Delay",)
    assert [labels(path) for path in opened.paths("Pump: Leaks")] == [
        ["Pump: Leaks", "Pump: Pressure drops", "Pump: Little cooling", "Trip"]
    ]


@pytest.mark.parametrize(
    ("gate", "expected"),
    [("", 0.488), ("OR", 0.488), ("AND", 0.008), ("2 of 3", 0.104), ("at least 2", 0.104),
     ("2oo3", 0.104), ("1oo3", 0.008), ("3oo3", 0.488)],
)  # fmt: skip
def test_7_a_gate_applies_to_the_listed_causes(gate, expected):
    opened = project(f"""
        Item,Failure mode,Gate,Cause,Probability
        Voter,Blind,{gate},A,0.2
        Voter,Blind,,B,0.2
        Voter,Blind,,C,0.2
    """)
    assert opened.fault_tree().probability == pytest.approx(expected)


def test_7_a_lower_mode_that_is_not_listed_stands_beside_the_gate():
    opened = project("""
        Parent item,Item,Failure mode,Gate,Effect,Cause,Probability
        ,Set,No flow,AND,,A stops,0.1
        ,Set,No flow,AND,,B stops,0.2
        Set,Header,Bursts,,No flow,,0.5
    """)
    assert opened.fault_tree().probability == pytest.approx(1 - 0.98 * 0.5)
    assert codes(opened) == ["beside-gate"]


def test_7_without_causes_the_gate_applies_to_the_lower_modes():
    opened = project("""
        Parent item,Item,Failure mode,Gate,Effect,Probability
        ,Set,No flow,1oo2,,
        Set,A,Stops,,No flow,0.1
        Set,B,Stops,,No flow,0.2
    """)
    assert opened.fault_tree().probability == pytest.approx(0.02)
    assert not codes(opened)


def test_7_a_voting_gate_that_lacks_lower_modes_gives_no_number():
    opened = project("""
        Parent item,Item,Failure mode,Gate,Effect,Probability
        ,Set,No flow,2oo3,Trip,
        Set,A,Stops,,No flow,0.1
        Set,B,Stops,,No flow,0.2
    """)
    (effect,) = opened.rollup().end_effects
    assert effect.probability is None
    assert "2oo3" in effect.problem
    assert codes(opened) == ["gate-incomplete"]
    with pytest.raises(GateError, match=r"1\.csv, row 2"):
        opened.fault_tree()


def test_7_an_and_gate_over_one_cause_is_a_finding():
    assert codes(project("Item,Failure mode,Gate,Cause\nSet,No flow,AND,Both stop")) == [
        "gate-unused"
    ]


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("3 of 2", "", r'row 2, column C \("Gate"\).*impossible'),
        ("0 of 2", "", "row 2.*impossible"),
        ("2 of 3", "", "row 2.*impossible with 2 causes"),
        ("AND", "OR", 'row 3.*"OR" here, and "AND" in 1.csv, row 2'),
        ("XOR", "", '"XOR" is not a gate. Write OR, AND'),
        ("1 out of 2", "", "is not a gate"),
    ],
)
def test_7_an_impossible_gate_is_refused(first, second, message):
    with pytest.raises(GateError, match=message):
        project(f"Item,Failure mode,Gate,Cause\nSet,No flow,{first},A\nSet,No flow,{second},B")


def test_8_an_effect_adds_no_second_path():
    opened = fmeagraph.load(*COOLING)
    pump = modes(opened)["Pump B: Pump stops"]
    assert (pump.end_effects, pump.single_point_for) == (("Reactor overheats",), ())
    assert opened.path_count("Pump B: Pump stops") == 1


def test_9_a_loop_in_an_import_is_solved_and_is_a_finding():
    opened = project("""
        Item,Failure mode,Effect,Cause,Cause item,Probability
        Pump,Stops,Trip,No power,Generator,
        Generator,No power,,Stops,Pump,0.1
        Generator,No power,,No fuel,,0.2
    """)
    (loop,) = [finding for finding in opened.findings() if finding.code == "loop"]
    assert loop.source.file == "1.csv"
    assert loop.message.count(" → ") == 2
    assert "Pump: Stops" in loop.message
    assert "Generator: No power" in loop.message
    assert len(links(opened)) == 2
    assert opened.fault_tree("Trip").probability == pytest.approx(0.2)


@pytest.mark.parametrize("item", ["Blower", "Pump"])
def test_9_the_names_in_a_loop_change_no_result(item):
    opened = project(f"""
        Item,Failure mode,Effect,Cause,Cause item,Probability
        {item},Stops,Trip,No power,Generator,
        Generator,No power,,Stops,{item},0.1
        Generator,No power,,No fuel,,0.2
    """)
    assert {"Generator: No fuel"} in cut_sets(opened, "Trip")


def test_9_a_mode_is_not_its_own_cause():
    opened = project("Item,Failure mode,Cause,Cause item\nPump,Stops,Stops,Pump")
    assert codes(opened) == ["loop"]


def test_10_the_order_of_files_changes_nothing(library):
    exports = set()
    for order in permutations(COOLING):
        for file in order:
            stored = library.import_files(file, project="p").project
        exports.add((stored.fault_tree("Reactor overheats").probability, frozenset(links(stored))))
        library.delete_project("p")
    ((probability, _),) = exports
    assert probability == pytest.approx(1 - 0.998 * 0.9999 * (1 - 0.03 * 0.04))


def test_a_chain_10000_deep():
    depth = 10_000
    rows = (
        f"I{n - 1},I{n},M{n},M{n - 1},1,{0.25 if n == depth else ''}" for n in range(1, depth + 1)
    )
    header = "Parent item,Item,Failure mode,Effect,Severity,Probability\n,I0,M0,Fire,9,\n"
    opened = project(header + "\n".join(rows))
    assert cut_sets(opened) == {frozenset([f"I{depth}: M{depth}"])}
    rollup = opened.rollup()
    assert rollup.end_effects[0].probability == 0.25
    assert {mode.rolled_up_severity for mode in rollup.modes} == {9}
    assert len(next(opened.paths(f"M{depth}"))) == depth + 2


def test_a_channel_that_rule_8_drops_is_a_finding():
    opened = project("""
        Parent item,Item,Failure mode,Gate,Effect,Cause,Cause item
        ,Plant,Dead,AND,Outage,,
        Plant,A,Fails,,Dead,Wear,
        Plant,B,Fails,,Dead,Fails,A
        Plant,C,Fails,,Dead,Wear,
    """)
    assert codes(opened) == ["channel-dropped"]


def test_6_rows_that_share_a_local_effect_keep_their_own_further_effects():
    opened = project("""
        Failure mode,Local effect,End effect
        Drips,Pressure drops,Puddle
        Bursts,Pressure drops,Fire
    """)
    reached = {label: mode.end_effects for label, mode in modes(opened).items()}
    assert reached == {"1: Drips": ("Puddle",), "1: Bursts": ("Fire",)}
    assert codes(opened) == []


@pytest.mark.parametrize(
    ("third", "reached", "findings"),
    [("Puddle", ("Puddle",), []), ("Fire", ("Pressure drops",), ["path-unclear"])],
)
def test_6_a_row_that_stops_goes_on_only_where_the_others_agree(third, reached, findings):
    opened = project(f"""
        Failure mode,Local effect,End effect
        Weeps,Pressure drops,
        Drips,Pressure drops,Puddle
        Bursts,Pressure drops,{third}
    """)
    assert (modes(opened)["1: Weeps"].end_effects, codes(opened)) == (reached, findings)
