import pytest
from pytest import approx

import fmeagraph
from fmeagraph import FmeaError, TooLargeError

from support import project, sheet

HEAD = "Parent item,Item,Failure mode,Cause,Origin,Frequency,Detection time,Repair time,Delay,People,Wage,Part cost,Qty,Downtime cost per hour"
ROWS = [
    "Line,Pump,Stops,Wear,Design,2,1,4,3,2,50,300,2,1000",
    "Line,Pump,Stops,Dirt,Operation,1,0,2,0,1,50,0,,1000",
    "Line,Fan,Stalls,Ice,design,0.5,0,10,0,1,50,80,1,0",
]


def costs(*rows, head=HEAD, **options):
    return project("\n".join([head, *rows])).life_cost(**options)


def totals(entries):
    return [(it.name, it.total) for it in entries]


def test_costs_by_scenario_mode_item_and_stage():
    result = costs(*ROWS)
    wear = result.scenarios[0]
    assert (wear.labour, wear.material, wear.lost_time) == (
        2 * 8 * 2 * 50,
        2 * 300 * 2,
        2 * 8 * 1000,
    )
    assert totals(result.scenarios) == [
        ("Pump: Wear", 18_800),
        ("Pump: Dirt", 2100),
        ("Fan: Ice", 290),
    ]
    assert totals(result.modes) == [("Pump: Stops", 20_900), ("Fan: Stalls", 290)]
    assert totals(result.items) == [("Line", 21_190), ("Fan", 290), ("Pump", 20_900)]
    assert [(it.name.lower(), it.total) for it in result.stages] == [
        ("design", 19_090),
        ("operation", 2100),
    ]
    pump = result.availability[1].current
    assert (pump.mtbf, pump.mttr, pump.availability) == approx(
        (2920, 10 / 3, 2920 / (2920 + 10 / 3))
    )


def test_a_blank_is_missing_and_never_0():
    result = costs(ROWS[0].replace(",3,2,50,", ",,2,50,"), ROWS[1])
    wear = next(it for it in result.scenarios if it.failure.name == "Wear")
    assert (wear.labour, wear.material, wear.total, wear.missing) == (
        None,
        1200,
        None,
        ("delay time",),
    )
    assert (result.total.total, result.total.known_total) == (None, 3300)


def test_rows_that_repeat_a_cause_count_once_and_uncosted_ones_are_counted():
    result = costs(ROWS[0], ROWS[0], "Line,Fan,Stalls,Ice" + "," * 10)
    assert (result.total.total, result.uncosted) == (18_800, 1)


def test_a_failure_rate_stands_in_for_the_frequency():
    result = costs(
        "Stops,5000,8,10,4000,100",
        head="Failure mode,MTBF (h),MTTR (h),Units,Operating hours per year,Part cost",
    )
    assert (result.scenarios[0].frequency, result.total.material) == approx((8, 800))
    assert result.availability[0].current.availability == approx(5000 / 5008)


@pytest.mark.parametrize(("status", "total"), [("open", 18_800), ("completed", 4700)])
def test_an_action_saves_its_share_and_counts_once_completed(status, total):
    result = costs(
        f"{ROWS[0]},Harden it,{status},0.5,28200",
        head=f"{HEAD},Action,Status,Revised frequency,Action cost",
    )
    (saving,) = result.savings
    assert (result.total.total, saving.saving, saving.payback_years) == (total, 14_100, 2)


def test_monte_carlo_follows_the_triangular_distribution():
    """With limits a and b and mode c, the mean is (a + b + c) / 3; the percentiles invert its CDF."""
    result = costs("Line,Pump,Stops,Wear,,1,0,0,0,0,0,100 / 200 / 600,1,0", trials=200_000, seed=3)
    spread = result.total.spread
    assert result.total.total == 200
    assert (spread.mean, spread.p5) == approx((300, 100 + (0.05 * 500 * 100) ** 0.5), rel=0.005)
    assert (spread.p50, spread.p95) == approx((600 - (0.5 * 500 * 400) ** 0.5, 500), rel=0.005)


def test_one_seed_gives_one_result_in_any_order_of_rows():
    rows = [ROWS[0].replace(",2,1,4,", ",1/2/5,1,4,"), ROWS[2].replace(",10,", ",5/10/40,")]
    first, again, other = (
        costs(*it, trials=500, seed=seed).total.spread
        for it, seed in ((rows, 1), (rows[::-1], 1), (rows, 2))
    )
    assert first == again != other


def test_rows_with_one_uncertain_wage_share_its_draws():
    rows = [f"Line,Pump,Stops,C{n},,1,0,1,0,1,10/20/60,0,1,0" for n in range(10)]
    result = costs(*rows, trials=2000)
    assert result.total.spread.p95 == approx(10 * result.scenarios[0].spread.p95)


def test_too_many_trials_are_refused():
    with pytest.raises(TooLargeError, match="Ask for fewer"):
        costs(*ROWS, trials=10**9)


def test_two_currencies_are_refused():
    euros, dollars = (f"Failure mode,Frequency,Part cost ({it})\nStops,1,5" for it in ("€", "USD"))
    with pytest.raises(FmeaError, match="1.csv, row 2: costs are in EUR here, and in USD in 2.csv"):
        project(euros, dollars).life_cost()


def test_costs_on_two_levels_are_reported():
    opened = project(
        "Parent item,Item,Failure mode,Cause,Frequency,Part cost\n,Line,Halts,Stops,1,5\nLine,Pump,Stops,Wear,1,5"
    )
    assert [it.code for it in opened.findings()] == ["cost-counted-twice"]


def test_costs_that_are_edited_in_outlast_an_import_and_an_export(library):
    file = sheet("Failure mode,Cause\nStops,Wear")
    cause = library.import_files(file, project="p").project.failure("Wear").id
    with library.edit("p") as edit:
        edit.set_costs(cause, frequency=(1, 2.125, 3), part_cost=8, currency="EUR")
    opened = library.import_files(file, project="p").project
    again = fmeagraph.load(fmeagraph.Upload("a.xlsx", opened.to_worksheets(form="iec")))
    assert [(it.life_cost().total.material, it.life_cost().currency) for it in (opened, again)] == [
        (17, "EUR")
    ] * 2
    with pytest.raises(FmeaError, match="3 / 2 / 1 is no estimate"), library.edit("p") as edit:
        edit.set_costs(cause, wage=[3, 2, 1])


def test_the_best_open_action_is_the_plan_and_a_blank_outage_is_named():
    costs = project("""
        Downtime cost:,10 EUR/min

        Item,Failure mode,Frequency (per year),Repair time (h),Downtime (h),Recommended action,Revised frequency
        Fan,Stops,4,2,,Redesign,0.5
        ,,,,,Grease,3
        Pump,Leaks,1,2,48,,
    """).life_cost()
    assert costs.availability[0].planned.failures == 0.5
    pump, fan = costs.scenarios
    assert (pump.lost_time, fan.lost_time) == (48 * 600, 4 * 2 * 600)
    assert "outage time" in " ".join(fan.assumed)
