"""Numbers and their units."""

import pytest
from pytest import approx

import fmeagraph
from fmeagraph import FmeaError, ReadOptions

from support import csv_file, fields, notes, project, sheet


def loaded(**cells):
    return fmeagraph.load(csv_file([["Failure mode", *cells], ["Stops", *cells.values()]]))


@pytest.mark.parametrize(
    ("label", "cell"),
    [("Failure rate (FIT)", "2000"), ("λp (per 10⁶ h)", "2"), ("Failure rate [1/h]", "2E-06"), ("λ (×10⁻⁶/h)", "2,0"),
     ("Failure rate per 1000 hours", "0.002"), ("Failure rate (per year)", "0.01752"), ("Failure rate", "2000 FIT"),
     ("Failure rate (FIT)", "2 fpmh"), ("Failure rate", "2×10^-6 /h"), ("MTBF (h)", "500 000"), ("MTBF", "5e5"),
     ("MTBF (years)", "57.0776256")],
)  # fmt: skip
def test_two_failures_in_a_million_hours(label, cell):
    assert loaded(**{label: cell}).rows()[0].failure_rate == approx(2e-6)


@pytest.mark.parametrize(
    ("label", "cell", "message"),
    [
        ("Failure rate (FIT)", "-5", "failure rate -5 is impossible"),
        ("Failure rate (per fortnight)", "5", '"per fortnight" is not a known unit'),
        ("Failure rate (FIT)", "5 per cycle", '"per cycle" is not a known unit'),
        ("Failure rate (FIT)", "1e999", "is impossible"),
        ("MTBF", "0", "MTBF of 0"),
        ("Mode ratio", "1.2", "mode ratio 1.2 is impossible"),
        ("β", "-0.1", "effect probability -0.1 is impossible"),
        ("Operating time (cycles)", "5", '"cycles" is not a known unit'),
        ("Repair time", "-2", "repair time -2 is impossible"),
        ("Repair time", "2-3", "is no estimate"),
        ("Repair time", "8/4/9", "is no estimate"),
        ("Wage (EUR per day)", "400", "is not a known unit"),
        ("Wage", "60,000", "could mark thousands or decimals"),
        ("Wage (USD)", "€5", "Give all in one"),
    ],
)
def test_a_bad_figure_names_its_cell(label, cell, message):
    with pytest.raises(FmeaError, match=f"sheet.csv, row 2, column B .*{message}"):
        loaded(**{label: cell, "Part cost": "1", "Frequency": "1"})


def test_a_rate_without_a_unit_is_used_only_with_the_option():
    text = "Failure mode,Failure rate\nStops,3"
    assert "gives no unit" in notes(sheet(text))
    assert project(text, options=ReadOptions(rate_unit="FIT")).rows()[0].failure_rate == approx(
        3e-9
    )


@pytest.mark.parametrize(
    ("label", "cell"),
    [("Part cost", "1,200.00"), ("Part cost", "1.200,00 €"), ("Part cost", "$1 200"), ("Part cost (k€)", "1.2"),
     ("Part cost", "1.2k"), ("Material cost (million toman)", "0.0012"), ("Part cost", "۱۲۰۰"), ("Part cost", "900; 1200; 2000")],
)  # fmt: skip
def test_twelve_hundred(label, cell):
    assert loaded(**{label: cell, "Frequency": "1"}).life_cost().total.material == approx(1200)


@pytest.mark.parametrize(("other", "expected"), [("0.5", 30_000), ("0,5", 30)])
def test_the_table_shows_what_a_comma_means(other, expected):
    assert (
        loaded(**{"Part cost": "60,000", "Frequency": other}).life_cost().total.material == expected
    )


def test_times_and_frequencies_are_converted():
    opened = loaded(
        **{
            "Frequency (per month)": "1",
            "Repair time (min)": "90",
            "Delay": "2 days",
            "Downtime cost ($/h)": "10",
        }
    )
    assert opened.life_cost().total.lost_time == approx(12 * 49.5 * 10)


def test_three_columns_are_one_estimate():
    opened = loaded(
        **{
            "Frequency": "1",
            "Repair time (max)": "9",
            "Repair time (min)": "1",
            "Repair time (likely)": "2",
            "Outage cost per hour": "1",
            "Person-hours": "0",
            "Part cost": "0",
        }
    )
    total = opened.life_cost(trials=20_000).total
    assert (total.lost_time, total.spread.mean) == (2, approx(4, rel=0.02))


def test_rates_in_proportion_to_their_shares_are_not_scaled_again():
    text = "Item,Failure mode,Share,λ (FIT)\nSupply,Open,20 %,9\nSupply,Short,80 %,36"
    assert [it.rate for it in project(text).criticality().modes] == approx([36e-9, 9e-9])
    assert "does not scale it again" in notes(sheet(text))


@pytest.mark.parametrize(
    ("label", "cell"),
    [("β factor", "0.1"), ("CCF beta", "0.1"), ("Duty ratio", "0.1"), ("Safe failure fraction", "0.9"), ("Cm = βαλt", "0.1"),
     ("Quantity", "200"), ("Downtime cost", "500"), ("Material cost per year", "500"), ("Distribution", "Weibull")],
)  # fmt: skip
def test_a_label_that_only_looks_like_a_factor_is_kept(label, cell):
    assert (
        fields(sheet(f"Failure mode,Failure rate (FIT),{label}\nStops,5,{cell}"))
        == "mode failure_rate -"
    )


def test_a_frequency_is_a_rank_where_the_ratings_need_it():
    assert (
        fields(sheet("Failure mode,Severity,Frequency,MTTR,Part cost\nStops,7,3,2,50"))
        == "mode severity occurrence repair_time part_cost"
    )
    assert (
        fields(sheet("Failure mode,Severity,O,Frequency,Part cost\nStops,7,3,2,50"))
        == "mode severity occurrence frequency part_cost"
    )


@pytest.mark.parametrize(
    ("head", "expected"),
    [
        ("Item,Failure mode,Phase", "item mode phase"),
        ("Phase,Step,Failure mode", "assembly item mode"),
    ],
)
def test_a_phase_is_a_level_only_before_the_item(head, expected):
    assert fields(sheet(f"{head}\nFirst thing,Second thing,Third thing")) == expected


@pytest.mark.parametrize(
    ("label", "cell", "message"),
    [("β (%)", "0.5", "could be a percentage"), ("Operating time, 1000 h", "5", "not a known unit")],
)  # fmt: skip
def test_a_figure_in_doubt_is_refused(label, cell, message):
    with pytest.raises(FmeaError, match=message):
        loaded(**{"Failure rate (FIT)": "5", label: cell})


@pytest.mark.parametrize(
    "field", ["Mission time:,8760 h", "Mission time (years):,1", "Mission time: 365 days"]
)
def test_a_mission_time_with_its_unit(field):
    assert project(f"{field}\n\nItem,Failure mode,Cause\nPump,Stops,Wear").mission_time == 8760


def test_an_mtbf_that_disagrees_is_noted():
    assert "MTBF does not agree" in notes(
        sheet("Failure mode,Failure rate (FIT),MTBF (h)\nStops,5,100")
    )


def test_a_row_of_units_and_a_row_of_short_texts():
    head = "Item,Failure mode,Effect,Failure rate (FIT),Operating time t (h)\n"
    assert project(head + ",,,-,h\nPump,Stops,Dry,5,7").rows()[0].operating_time == 7
    assert (
        len(
            project(
                "Item,Failure mode,Effect,Severity,Occurrence\nA,m1,e1,I,E\nA,m2,e2,II,A"
            ).rows()
        )
        == 2
    )
