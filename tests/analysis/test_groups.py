"""Declared and similar common-cause groups, and what-ifs."""

import pytest

import fmeagraph
from fmeagraph import FmeaError, GateError, Role, Upload

from support import codes, project, sheet
from trees import scram

HEADER = "Item,Failure mode,Gate,Effect,Cause,Probability"
VOTE = "\n".join([HEADER, *(f"Plant,Blind,2 of 3,Trip,Probe {n} dead,0.1" for n in "ABC")])
# Q1, Q2 and Q3 for Q = 0.1, by the table in the methods.
MODELS = [
    ("beta-factor", [0.2], (0.08, 0, 0.02)),
    ("mgl", [0.2, 0.3], (0.08, 0.2 * 0.7 * 0.1 / 2, 0.2 * 0.3 * 0.1)),
    ("alpha-factor", [0.9, 0.07, 0.03], (0.09 / 1.13, 0.007 / 1.13, 0.009 / 1.13)),
]


def declared(library, model="beta-factor", factors=(0.2,), text=VOTE):
    opened = library.import_files(sheet(text), project="p").project
    with library.edit("p") as edit:
        edit.declare_group("Probes", [it.id for it in opened.failures(Role.CAUSE)], model, factors)
    return fmeagraph.Library().project("p")


@pytest.mark.parametrize(("model", "factors", "q"), MODELS)
def test_each_model_enters_the_tree_and_the_exports(library, model, factors, q):
    singles = 3 * q[0] ** 2 - 2 * q[0] ** 3
    expected = pytest.approx(1 - (1 - singles) * (1 - q[1]) ** 3 * (1 - q[2]))
    opened = declared(library, model, factors)
    assert opened.rollup().end_effects[0].probability == expected
    assert (
        fmeagraph.load_mef(Upload("a.xml", opened.to_mef().encode())).fault_tree().probability
        == expected
    )
    assert (
        fmeagraph.load(Upload("a.xlsx", opened.to_worksheets())).fault_tree().probability
        == expected
    )
    (group,) = opened.common_causes()
    assert (group.kind, group.model, group.defeats_redundancy) == ("declared", model, True)


@pytest.mark.parametrize(("model", "factors", "_"), MODELS)
@pytest.mark.parametrize(
    "text",
    [
        VOTE,
        VOTE.replace("Blind,2 of 3,Trip,Probe C", "Slow,,Delay,Probe C").replace("2 of 3", "AND"),
    ],
)
def test_scram_agrees_on_each_model(library, model, factors, _, text, tmp_path):
    opened = declared(library, model, factors, text)
    assert opened.fault_tree("Trip").probability == scram(opened.to_mef("Trip"), tmp_path)


def test_a_group_outlasts_an_import_and_is_never_dropped_in_silence(library):
    declared(library, "mgl", [0.2, 0.3])
    uneven = library.import_files(
        sheet(VOTE.replace("A dead,0.1", "A dead,0.05")), project="p"
    ).project
    assert (codes(uneven), uneven.common_cause("Probes").factors) == (["group-uneven"], (0.2, 0.3))
    broken = library.import_files(sheet(VOTE.replace("A dead", "A stuck")), project="p").project
    assert (codes(broken), broken.rollup().end_effects[0].probability) == (["group-broken"], None)
    with pytest.raises(GateError, match='"Probes" cannot be applied'):
        broken.fault_tree()


def test_a_member_without_data_leaves_the_tree_without_a_probability(library):
    tree = declared(library, text=VOTE.replace("A dead,0.1", "A dead,")).fault_tree()
    assert (tree.probability, [it.name for it in tree.missing_data]) == (None, ["Probe A dead"])


@pytest.mark.parametrize(
    ("model", "factors", "message"),
    [("mgl", [0.1], "Give 2"), ("beta-factor", [1.5], "from 0 to 1"), ("phi", [0.1], "no model"),
     ("alpha-factor", [0.5, 0.1, 0.1], "add up to 0.7")],
)  # fmt: skip
def test_wrong_factors_are_refused(library, model, factors, message):
    with pytest.raises(FmeaError, match=message):
        declared(library, model, factors)


def test_only_basic_events_can_be_members(library, cooling):
    pumps = [cooling.failure(f"Pump {it}: Pump stops", Role.MODE).id for it in "AB"]
    with pytest.raises(FmeaError, match="no basic event"), library.edit("cooling") as edit:
        edit.declare_group("Pumps", pumps, "beta-factor", [0.1])


def test_a_similar_group_becomes_one_event_as_its_rank_foretold(library, cooling):
    group = cooling.common_cause("Pump seizes")
    with library.edit("cooling") as edit:
        edit.merge_group([it.id for it in group.failures])
    merged = library.project("cooling")
    expected = 1 - (1 - 0.0001) * (1 - 0.002) * (1 - 0.04)
    assert merged.fault_tree("Reactor overheats").probability == pytest.approx(expected)
    assert group.probability_increase == pytest.approx(expected - 0.00329728024)
    assert {it.kind for it in merged.common_causes()} == {"shared"}


def test_modes_without_causes_merge_too(library):
    text = "Parent item,Item,Failure mode,Gate,Effect,Probability\n,Plant,Dark,AND,Trip,\nPlant,A,Dead,,Dark,0.1\nPlant,B,Dead,,Dark,0.2"
    opened = library.import_files(sheet(text), project="p").project
    with library.edit("p") as edit:
        edit.merge_group([it.id for it in opened.common_cause("Dead").failures])
    assert library.project("p").fault_tree().probability == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        ("Bearing worn", "Wear of the bearings", True),
        ("Maintenance error", "Maintenace errors", True),
        ("Seal leak", "Shaft seal leaks", True),
        ("Pump A seizes", "Pump B seizes", True),
        ("轴承磨损", "轴承的磨损", True),
        ("Pressure too high", "Pressure too low", False),
        ("Valve opens", "Valve fails to open", False),
        ("Flow increases", "Flow decreases", False),
        ("24 V lost", "400 V lost", False),
        ("压力过高", "压力过低", False),
    ],
)
def test_near_texts(first, second, alike):
    opened = project(f"Item,Failure mode,Cause\nPump A,Stops,{first}\nPump B,Stops,{second}")
    assert bool(opened.common_causes()) == alike


def test_similar_groups_are_ranked_and_sorted_into_categories():
    causes = {
        "Bad batch": 0.001,
        "Flooding": 0.1,
        "Operator error": 0.01,
        "Software bug": 1e-4,
        "Luck": 1e-5,
    }
    rows = [f"Plant,{it},Stops,,Dark,{cause},{p}" for it in "AB" for cause, p in causes.items()]
    opened = project("\n".join([f"Parent item,{HEADER}", ",Plant,Dark,AND,Trip,,", *rows]))
    assert [(it.name, it.category) for it in opened.common_causes()] == [
        ("Flooding", "environment"), ("Operator error", "human-factors"),
        ("Bad batch", "manufacturing"), ("Software bug", "design"), ("Luck", None),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"Pump A: Pump stops": 1}, 1 - 0.9999 * 0.998 * 0.96),
        ({"Main breaker trips": 0}, 1 - 0.9999 * (1 - 0.03 * 0.04)),
        ({"Main line blocked": 0.5, "No pump delivers": 0}, 0.5),
    ],
)
def test_what_if(library, cooling, changes, expected):
    first = cooling.what_if(changes)[0]
    assert (first.name, first.moved) == ("Reactor overheats", True)
    assert (first.before.probability, first.after.probability) == pytest.approx(
        (0.00329728024, expected)
    )
    assert cooling.fault_tree("Reactor overheats").probability == first.before.probability


def test_a_perfect_member_is_spared_the_common_cause(library):
    (shift,) = declared(library).what_if({"Probe A dead": 0, "Probe B dead": 0})
    assert shift.after.probability == 0


def test_rates_change_with_time_and_stated_probabilities_do_not():
    opened = project(
        "Failure mode,Cause,Probability,Failure rate (per hour)\nStops,Wear,,0.001\nStops,Slip,0.1,"
    )
    points = opened.fault_tree(times=[0, 100]).over_time
    assert [it.probability for it in points] == pytest.approx([0.1, 1 - 0.9 * 0.904837418])


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [("0.03,,", ",,9", 0.05), (",1e-6,9", ",1e-5,2", 0.05), (",,", ",,", None), ("0.03,,", ",,", "refused"),
     ("0.03,,", ",1e-6,", "refused")],
)  # fmt: skip
def test_a_merged_event_is_as_likely_as_the_likeliest(library, first, second, expected):
    text = f"Item,Failure mode,Cause,Probability,Failure rate (per hour),O\nA,Stops,Wear,{first}\nB,Stops,Wear,{second}"
    opened = library.import_files(sheet(text), project="p").project
    try:
        with library.edit("p") as edit:
            merged = edit.merge_group([it.id for it in opened.failures(Role.CAUSE)])
        found = library.project("p").fault_tree(merged).probability
    except FmeaError as error:
        found = "refused" if "cannot be compared" in str(error) else error
    assert found == expected
