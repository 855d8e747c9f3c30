import json

import pytest

import fmeagraph
from fmeagraph import FmeaError, Where
from fmeagraph.api import execute

from support import COOLING, DOOR, project, sheet


@pytest.mark.parametrize(
    ("where", "causes"),
    [
        (Where(item="Pump set", text="SEIZ"), ["Pump seizes"] * 2),
        (Where(item="Pump A", min_severity=9), ["Pump seizes", "No 400 V output"]),  # Stated as 4.
        (Where(text="yearly impeller"), ["Impeller worn"]),
        (Where(item="Pump A", action_priority="H"), ["Pump seizes"]),
        (Where(status="open"), []),
    ],
)
def test_rows_that_fit(where, causes):
    assert [row.cause for row in fmeagraph.load(*COOLING).rows(where)] == causes


def test_orders_and_actions():
    rows = fmeagraph.load(*COOLING).rows(order_by="rpn")
    assert [row.rolled_up_rpn for row in rows][:4] == [250, 250, 140, 120]
    assert len(fmeagraph.load(*DOOR).rows(Where(status="completed"))) == 3
    for bad in ({"where": Where(status="x")}, {"where": Where(min_severity=0)}, {"order_by": "x"}):
        with pytest.raises(FmeaError):
            fmeagraph.load(*COOLING).rows(**bad)


def test_the_command_and_graphql(run, library, cooling):
    listed = run(
        "worksheet", *COOLING, "--item", "Pump A", "--action-priority", "h", "--format", "json"
    )
    assert [row["cause"] for row in json.loads(listed.out)["rows"]] == ["Pump seizes"]
    answer = execute(
        library,
        """{ project(name: "cooling") {
        failureModes(where: {item: "Pump A"}, orderBy: SEVERITY) { nodes { name } }
        items(where: {minSeverity: 10, text: "breaker"}) { nodes { name } }
        rows(where: {actionPriority: H}, first: 1) { totalCount }
    } }""",
    )["data"]["project"]
    assert answer["failureModes"]["nodes"] == [{"name": "Pump stops"}, {"name": "Head too low"}]
    assert answer["items"]["nodes"] == [{"name": "Switchboard"}]
    assert answer["rows"]["totalCount"] == 4  # At severity 10: O of 4 or 5, with D of 2 or more.


def test_a_severity_to_filter_by_is_out_of_ten_on_every_scale():
    opened = project(
        "Item,Failure mode,Severity (1-5)\nA,Five of five,5\nA,Three of five,3",
        "Item,Failure mode,Severity (1-10)\nB,Seven of ten,7",
    )
    assert [it.mode for it in opened.rows(Where(min_severity=9))] == ["Five of five"]
    assert [it.severity for it in opened.rows(order_by="severity")] == [5, 7, 3]


def test_an_end_effect_fits_by_what_reaches_it_and_an_item_by_its_name(library, cooling):
    found = execute(
        library,
        """{ project(name: "cooling") { endEffects(where: {item: "Pump A"}) { nodes { name } } } }""",
    )["data"]["project"]
    assert [it["name"] for it in found["endEffects"]["nodes"]] == [
        "Reactor overheats",
        "Batch takes longer",
    ]
    library.import_files(sheet("Parent item,Item,Failure mode\nPlant,Fan,Stops"), project="p")
    found = execute(
        library, '{ project(name: "p") { items(where: {text: "plant"}) { nodes { name } } } }'
    )
    assert found["data"]["project"]["items"]["nodes"] == [{"name": "Plant"}]


@pytest.mark.parametrize(
    ("order", "first"),
    [
        ("occurrence", "Exchanger fouled"),
        ("detection", "Impeller worn"),
        ("probability", "Pump seizes"),
    ],
)
def test_rows_by_id_and_by_one_figure(order, first):
    opened = fmeagraph.load(*COOLING)
    assert opened.rows(order_by=order)[0].cause == first
    ids = [opened.rows()[0].id, opened.failure("Head too low").id, "row-absent"]
    assert [it.cause for it in opened.rows(Where(of=ids))] == ["No pump delivers", "Impeller worn"]
