"""The published figures of IEC 60812:2006 annex B, AIAG's 4th edition and a steel mill's case study."""

import pytest
from pytest import approx

import fmeagraph

from roundtrip import graph_of
from support import DOOR, FIVE_CLASSES, METHOD, UNDERPASS, labels, paths


def test_the_power_supply():
    opened = fmeagraph.load(METHOD / "power-supply.csv")
    assert [row.rpn for row in opened.rows()] == [30, 12, 30, 4, 18, 18]
    effects = {it.effect.name: labels(it.modes) for it in opened.criticality().effects}
    assert effects["Battery drains"] == ["Capacitor: Shorted", "Diode: Shorted"]
    assert effects["Unit stops"] == ["Coil: Open", "Resistor: Open"]
    (group,) = opened.common_causes()
    assert (group.kind, group.name, len(group.failures)) == ("similar", "Inherent defect", 6)


def test_the_motor_generator_set():
    opened = fmeagraph.load(METHOD / "motor-generator.csv", scheme=FIVE_CLASSES)
    assert sum(" > " not in it for it in paths(opened)) == 5
    assert sum(it.count(" > ") == 1 for it in paths(opened)) == 4
    items = {it.name: it for it in opened.criticality().items}
    assert items["Heaters"].own.rate == approx(1.5e-6)
    for name in ("Standstill heating", "Heating and cooling"):
        (total,) = items[name].rolled_up_by_class
        assert (total.severity_class, total.rate) == ("4", approx(2.0e-6))
        assert (items[name].own, total.criticality) == (None, None)


def test_the_casting_process():
    opened = fmeagraph.load(METHOD / "casting.csv")
    assert [row.rpn for row in opened.rows()] == [81, 30, 96]
    hit = [it.customer for step in opened.process_steps() for it in step.modes[0].effects]
    assert hit == ["Finishing", "End user", "This step", "Assembly"]


def test_waxing_a_door():
    opened = fmeagraph.load(*DOOR, scheme="aiag-4-process")
    rows = [row for row in opened.rows() if row.mode == "Too little wax"]
    assert [(row.rpn, row.current.rpn) for row in rows] == [
        (280, 70),
        (175, 35),
        (70, 70),
        (245, 49),
    ]
    assert [(it.before.rpn, it.after.rpn) for it in opened.actions()] == [
        (280, 70),
        (175, 35),
        (245, 49),
    ]
    # The ranks 2, 1, 2 and 1 are each one in a million, and so is the design's other cause.
    assert opened.fault_tree("Door looks poor and fails early").probability == approx(
        5e-6, rel=1e-5
    )
    assert opened.check() == []


def test_the_pen():
    opened = fmeagraph.load(METHOD / "pen.csv")
    (finding,) = opened.check(only=["rpn-mismatch"])
    assert (opened.rows()[0].rpn, finding.source.row) == (72, 2)


def test_severity_ranks_before_rpn():
    opened = fmeagraph.load(METHOD / "priorities.csv")
    assert [it.risk.rpn for it in opened.ranking()] == [60, 90, 112, 125]
    assert [it.risk.rpn for it in opened.ranking("rpn")] == [125, 112, 90, 60]


def test_a_criticality_of_0_223_is_a_probability_of_0_2():
    modes = fmeagraph.load(METHOD / "landing-gear.csv").criticality().modes
    switch = next(it for it in modes if it.mode.item == "Position switch")
    assert (switch.criticality, switch.probability) == (approx(0.223), approx(0.2, abs=2e-4))


def test_the_steel_mill():
    result = fmeagraph.load(METHOD / "mandrel.csv").life_cost()
    millions = [(it.labour / 1e6, it.material / 1e6, it.lost_time / 1e6) for it in result.scenarios]
    assert millions == [(31.68, 20, 60_000), (31.68, 20, 60_000), (15.84, 10, 30_000)]
    assert (result.total.total, result.currency) == (approx(150_129.2e6), "toman")
    now, halved = result.availability[0].current, result.availability[0].planned
    assert (now.mtbf, now.mttr, round(now.availability, 6)) == (7008, 48, 0.993197)
    assert (halved.mtbf, round(halved.availability, 6)) == (14_016, 0.996587)
    assert now.series_availability == approx(0.993197**4, abs=2e-6)
    assert now.expected_failures == approx((1 - 0.993197**4) * 8760 / 48, rel=1e-3)
    assert sum(it.saving for it in result.savings) == approx(150_129.2e6 / 2)


@pytest.mark.parametrize(
    "files",
    [DOOR, UNDERPASS, *([it] for it in sorted(METHOD.iterdir()))],
    ids=lambda it: it[0].name,
)
@pytest.mark.parametrize(
    ("name", "form"), [("a.csv", None), ("a.md", None), *(("a.xlsx", it) for it in fmeagraph.Form)]
)
def test_each_survives_export_and_import(files, name, form):
    opened = fmeagraph.load(*files)
    content = opened.to_worksheets(name[2:].replace("md", "markdown"), form=form)
    again = fmeagraph.load(fmeagraph.Upload(name, content))
    assert graph_of(again) == graph_of(opened)
    if name != "a.csv":
        assert [it.step for it in again.control_plan()] == [it.step for it in opened.control_plan()]


def test_each_survives_storage(library):
    files = [*DOOR, METHOD / "mandrel.csv"]
    before = library.import_files(*files, project="p", scheme="aiag-vda").project
    after = fmeagraph.Library().project("p")
    assert (after.scheme, after.life_cost()) == (before.scheme, before.life_cost())
    assert (after.actions(), after.control_plan()) == (before.actions(), before.control_plan())
    assert not library.import_files(*files, project="p").changed
    assert 'fmea:owner "Tooling"' in after.to_turtle()
