import random
from math import exp

import pytest
from pytest import approx

import fmeagraph

from support import METHOD, codes, labels, project

HEAD = "Item,Failure mode,Cause,Effect,Severity,Failure rate (per hour),Mode ratio α,β,t (h)"


def fmeca(*rows, head=HEAD, **options):
    return project("\n".join([head, *rows]), **options)


def figures(opened):
    return [(it.mode.name, it.severity_class, it.criticality) for it in opened.criticality().modes]


def test_the_formulas():
    opened = fmeca(
        "Pump,Stops,Wear,Trip,9,2e-4,0.3,0.5,1000", "Pump,Leaks,Seal,Mess,2,2e-4,0.7,1,1000"
    )
    stops = opened.criticality().modes[0]
    assert (stops.rate, stops.criticality, stops.probability) == approx(
        (3e-5, 0.03, 1 - exp(-0.03))
    )
    assert (stops.severity_class, stops.frequency_class, stops.acceptance) == (
        "IV",
        "C",
        "intolerable",
    )
    (item,) = opened.criticality().items
    assert item.own.criticality == approx(0.17)
    assert [(it.severity_class, it.criticality) for it in item.own_by_class] == [
        ("IV", approx(0.03)),
        ("I", approx(0.14)),
    ]
    tree = opened.fault_tree("Trip")
    assert tree.probability == approx(0.5 * (1 - exp(-0.06)))
    assert labels(tree.cut_sets[0].events) == ["Pump: Stops leads to Trip (β)", "Pump: Wear"]
    assert [(it.name, it.single_point) for it in opened.implied_rows("Trip")] == [("Wear", True)]
    assert opened.what_if({"Pump: Stops": 1})[0].after.probability == 0.5
    again = fmeagraph.load_mef(fmeagraph.Upload("t.xml", opened.to_mef("Trip").encode()))
    assert again.fault_tree().probability == approx(tree.probability)


@pytest.mark.parametrize(
    "second",
    ["Pump,Stops,Dirt,Trip,9,2e-4,0.3,0.5,1000", ",,Dirt,,,,,,", "Pump,Stops,Dirt,Trip,9,2e-4,,,"],
)
def test_a_modes_rate_counts_once_however_its_rows_give_it(second):
    opened = fmeca("Pump,Stops,Wear,Trip,9,2e-4,0.3,0.5,1000", second)
    assert figures(opened) == [("Stops", "IV", approx(0.03))]
    assert opened.fault_tree().probability == approx(0.5 * (1 - exp(-0.06)))
    assert codes(opened) == []


@pytest.mark.parametrize("first", ["Pump,,,,,2e-4,,,", "Pump,Leaks,Seal,Mess,2,2e-4,0.7,1,1000"])
def test_an_items_rate_holds_for_all_its_modes(first):
    opened = fmeca(first, "Pump,Stops,Wear,Trip,9,,0.3,1,1000")
    assert figures(opened)[0] == ("Stops", "IV", approx(0.06))


def test_effects_with_their_own_beta_put_a_mode_in_several_classes():
    opened = fmeca("Pump,Stops,Wear,Fire,10,1e-3,1,0.01,100", "Pump,Stops,Wear,Trip,5,1e-3,1,1,100")
    assert figures(opened) == [("Stops", "IV", approx(0.001)), ("Stops", "II", approx(0.1))]
    assert [it.probability for it in opened.criticality().effects] == approx(
        [0.01 * (1 - exp(-0.1)), 1 - exp(-0.1)]
    )


def test_sure_effects_count_once():
    opened = fmeca("Pump,Stops,Wear,Fire,10,1e-3,1,1,100", "Pump,Stops,Wear,Trip,5,1e-3,1,1,100")
    assert figures(opened) == [("Stops", "IV", approx(0.1))]


@pytest.mark.parametrize(
    ("cells", "missing"),
    [
        (",0.3,1,100", "failure rate"),
        ("1e-3,,1,100", "mode ratio"),
        ("1e-3,0.3,,100", "effect probability"),
        ("1e-3,0.3,1,", "operating time"),
    ],
)
def test_a_missing_input_gives_null_and_is_named(cells, missing):
    opened = fmeca(
        f"Plant > Pump,Stops,Wear,Trip,9,{cells}", "Plant > Fan,Stalls,Dust,Trip,9,1e-3,1,1,100"
    )
    result = opened.criticality()
    stops = next(it for it in result.modes if it.mode.name == "Stops")
    assert (stops.criticality, stops.acceptance, stops.missing) == (
        None,
        None,
        (missing, "probability"),
    )
    assert labels(result.matrices[0].unplaced) == [stops.mode.label]
    assert result.effects[0].probability is None


def test_factors_that_no_row_states_are_1_and_are_named():
    opened = fmeca(
        "Pump,Stops,Wear,1e-3",
        "Pump,Stops,Dirt,2e-3",
        head="Item,Failure mode,Cause,Failure rate (/h)",
        mission_time=10,
    )
    (mode,) = opened.criticality().modes
    assert (mode.criticality, mode.assumed) == (approx(0.03), ("mode ratio", "effect probability"))


def test_a_cause_without_a_rate_leaves_the_mode_and_the_sums_open():
    opened = fmeca(
        "Pump,Stops,Wear,1e-3",
        "Pump,Stops,Dirt,",
        "Pump,Leaks,Seal,4e-3",
        head="Item,Failure mode,Cause,Failure rate (/h)",
    )
    result = opened.criticality()
    assert 'failure rate of "Dirt"' in result.modes[1].missing
    assert (result.items[0].rolled_up.rate, result.items[0].rolled_up.known_rate) == (None, 4e-3)


def test_a_rate_that_repeats_those_below_is_not_added_again():
    opened = project(
        """
        Parent item,Item,Failure mode,Effect,Severity,Failure rate (FIT)
        ,Set,No heat,Damp,8,2000
        Set,Heater,Open,No heat,4,1500
        Set,Box,Loose,No heat,4,500
        """
    )
    top = opened.criticality().items[0]
    assert (top.own.rate, top.rolled_up.rate) == approx((2e-6, 2e-6))
    assert [it.severity_class for it in top.rolled_up_by_class] == ["III"]
    assert [
        len(labels(m for cell in it.cells for m in cell.modes) + labels(it.unplaced))
        for it in opened.criticality().matrices
    ] == [1, 2]


def test_phases_with_their_own_times_add_up():
    head = "Failure mode,Effect,Mission phase,Failure rate (/h),Operating time (min)"
    opened = fmeca("Stops,Trip,Climb,0.01,30", "Stops,Trip,Cruise,0.001,600", head=head)
    assert figures(opened)[0][2] == approx(0.015)
    assert opened.fault_tree().probability == approx(1 - exp(-0.015))
    assert figures(opened.in_phase("Climb"))[0][2] == approx(0.005)
    assert codes(opened) == []


def test_phases_without_times_do_not_each_take_the_whole_mission():
    head = "Failure mode,Effect,Mission phase,Failure rate (/h)"
    opened = fmeca("Stops,Trip,Climb,0.01", "Stops,Trip,Cruise,0.001", head=head, mission_time=10)
    assert figures(opened)[0][2] == approx(0.1)


@pytest.mark.parametrize(
    ("probability", "expected"),
    [(0.2, "A"), (0.1999, "B"), (0.1, "B"), (0.01, "C"), (0.001, "D"), (0.00099, "E"), (0, "E")],
)
def test_the_limits_of_frequency_classes(probability, expected):
    opened = project(f"Failure mode,Effect,Severity,Probability\nStops,Trip,9,{probability}")
    assert opened.criticality().modes[0].frequency_class == expected


def test_a_beta_that_is_not_on_the_next_step_is_reported_and_not_applied():
    opened = project(
        """
        Parent item,Item,Failure mode,Cause,Effect,Probability,β
        ,Plant,No flow,Stops,Trip,,
        Plant,Pump,Stops,Wear,Trip,0.1,0.5
        """
    )
    assert (opened.fault_tree().probability, codes(opened)) == (0.1, ["beta-unused"])


def test_sums_match_the_plain_products_of_random_sheets():
    generator = random.Random(5)
    for _ in range(20):
        rows, expected = [], {}
        for item in "ABC":
            rate = generator.uniform(1e-6, 1e-4)
            for mode in range(3):
                severity, alpha, beta = (
                    generator.choice([2, 5, 8, 10]),
                    generator.random() / 3,
                    generator.random(),
                )
                hours = generator.randint(1, 5000)
                expected[severity] = expected.get(severity, 0) + rate * alpha * beta * hours
                rows += [
                    f"Top,{item},M{mode},C{n},E{severity},{severity},{rate},{alpha},{beta},{hours}"
                    for n in range(generator.randint(1, 3))
                ]
        generator.shuffle(rows)
        top = fmeca(*rows, head=f"Parent item,{HEAD}").criticality().items[0]
        assert [it.criticality for it in top.rolled_up_by_class] == approx(
            [expected[it] for it in sorted(expected, reverse=True)]
        )


def test_figures_that_are_edited_in_leave_the_other_rows_as_they_were(library):
    text = "Item,Failure mode,Cause,Effect,Failure rate (/h)\nPump,Stops,Wear,Trip,1e-3\nFan,Stalls,Dust,Heat,1e-3\nFan,Stalls,Ice,Heat,1e-3"
    file = fmeagraph.Upload("a.csv", text.encode())
    opened = library.import_files(file, project="p", mission_time=10).project
    with library.edit("p") as edit:
        edit.set_details(opened.failure("Stops").id, mode_ratio=0.5, effect_probability=0.1)
    expected = [("Stalls", None, approx(0.02)), ("Stops", None, approx(0.0005))]
    assert figures(library.project("p")) == expected
    assert figures(library.import_files(file, project="p").project) == expected
    assert (
        figures(
            fmeagraph.load(fmeagraph.Upload("b.csv", library.project("p").to_worksheets("csv")))
        )
        == expected
    )


def test_the_picture_names_each_mode_in_its_cell():
    dot = fmeagraph.load(METHOD / "landing-gear.csv").matrix_diagram().dot
    row = next(it for it in dot.split("<TR>") if "D remote" in it)
    assert ["Down lock" in it for it in row.split("<TD ")[2:]] == [False, False, True, False]


PHASED = (
    "Item,Failure mode,Cause,Mission phase,End effect,Severity class,Failure rate (fpmh),t (h)\n"
)


def phased(rows, **options):
    return project(PHASED + rows, scheme="mil-std-1629a", **options)


def test_a_phase_without_figures_is_missing_and_not_dropped():
    opened = phased(
        "Engine,Stops,Ice,Take-off,Crash,I,100,10\nEngine,Stops,Ice,Cruise,Crash,I,,1000"
    )
    (mode,) = opened.criticality().modes
    assert (mode.criticality, mode.probability, mode.missing[0]) == (None, None, "failure rate")
    assert opened.fault_tree().probability is None
    assert [it.source.row for it in opened.check(only=["rate-incomplete"])] == [3]


@pytest.mark.parametrize("always", ["All", "", "Cruise and climb", "All except taxi"])
def test_phases_that_overlap_add_up(always):
    rows = f"Pump,Stops,Wear,{always},Dry,I,100,\nPump,Stops,Ice,Cruise,Dry,I,50,"
    opened = phased(rows, mission_time=1000)
    for view in (opened, opened.in_phase("Cruise")):
        (mode,) = view.criticality().modes
        assert (mode.rate, mode.criticality) == approx((150e-6, 0.15))


def test_which_rows_hold_in_a_phase():
    cells = [
        "All except landing",
        "All engines out",
        "Take-off and landing",
        "All phases",
        "Start/stop",
    ]
    opened = phased("".join(f"Valve,Mode {n},Dirt,{it},Dry,I,1,1\n" for n, it in enumerate(cells)))
    assert [row.phase for row in opened.in_phase("Landing").rows()] == cells[2:4]
    assert [row.phase for row in opened.in_phase("Start/stop").rows()] == [cells[0], *cells[3:]]


def test_effects_that_differ_by_phase_are_reported():
    opened = phased(
        "Engine,Stops,Ice,Climb,Crash,I,100,10\nEngine,Stops,Ice,Cruise,Divert,III,100,1000"
    )
    assert len(opened.check(only=["phases-mixed"])) == 1
    assert opened.in_phase("Climb").check(only=["phases-mixed"]) == []
    assert opened.in_phase("Climb").fault_tree().probability == approx(0.0009995)


def test_an_items_rate_is_that_of_its_worst_phase():
    opened = phased("Gear,Jams,Ice,Climb,Dry,I,100,10\nGear,Drops,Wear,Cruise,Dry,I,70,10")
    assert opened.criticality().items[0].own.rate == approx(100e-6)


@pytest.mark.parametrize(
    ("labels", "rows", "code"),
    [
        ("Probability", "Sticks,Dirt,100,1000,1e-6", "probability-conflict"),
        ("α", "Sticks,Dirt,100,10,1\nV,Sticks,Ice,100,1000,1", "rate-conflict"),
        ("α", "Sticks,Dirt,100,9,.3\nV,Sticks,Ice,100,9,.3\nV,Leaks,Cut,100,9,.4", "rate-conflict"),
    ],
)  # fmt: skip
def test_figures_that_disagree_are_reported(labels, rows, code):
    opened = project(f"Item,Failure mode,Cause,Failure rate (fpmh),t (h),{labels}\nV,{rows}")
    assert len(opened.check(only=[code])) == 1


def test_rates_rank_rows_that_have_no_occurrence():
    opened = phased("A,Sticks,Dirt,,Dry,II,1,1000\nB,Stops,Wear,,Dry,II,500,1000")
    assert [(it.rank, it.mode.name) for it in opened.ranking()] == [(1, "Stops"), (2, "Sticks")]
