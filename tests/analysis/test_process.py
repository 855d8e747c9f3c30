import io

import pytest
from python_calamine import CalamineWorkbook

import fmeagraph
from fmeagraph import NotFoundError, ReadOptions

from support import COOLING, DOOR, codes, labels, links, modes, project

DESIGN = "Item,Failure mode,Effect,Severity,Cause\nDoor,Rusts,Falls off,9,Thin wax\nHood,Rusts,Looks poor,4,Thin wax"


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (["OP100 Pack", "OP20 Weld", "OP3 Cut"], [2, 1, 0]),
        (["Weld", "Cut", "Pack"], [0, 1, 2]),
        (["2 Weld", "Cut", "1 Pack"], [0, 1, 2]),
    ],
)
def test_steps_go_by_number_or_else_as_they_stand(steps, expected):
    opened = project("Process step,Failure mode" + "".join(f"\n{it},Fails" for it in steps))
    assert [it.name for it in opened.process_steps()] == [steps[index] for index in expected]


def test_the_kind_can_be_given():
    text = "Item,Failure mode\nWeld,Cold"
    assert project(text).process_steps() == []
    assert len(project(text, options=ReadOptions(kind="process")).process_steps()) == 1
    with pytest.raises(NotFoundError, match="--kind process"):
        fmeagraph.load(*COOLING).to_control_plan()


def test_a_process_mode_takes_its_severity_from_the_design_cause_that_it_is():
    opened = project(
        DESIGN,
        "Process step,Failure mode,Effect,Severity,Design cause\nWax,Too little,Rework,3,Door: Thin wax",
    )
    assert labels(opened.process_steps()[0].modes[0].produces) == ["Door: Thin wax"]
    assert (modes(opened)["Wax: Too little"].rolled_up_severity, codes(opened)) == (
        9,
        ["severity-understated"],
    )


@pytest.mark.parametrize(
    "rows",
    [
        "Wax,Too little,Thin wax",
        "Wax,Too little,Thick wax",
        "Wax,Too little,Door: Thin wax\nWash,Oily,Door: Thin wax",
    ],
)
def test_a_design_cause_in_doubt_is_reported_and_not_linked(rows):
    opened = project(DESIGN, f"Process step,Failure mode,Design cause\n{rows}")
    assert (links(opened), set(codes(opened))) == (set(), {"design-cause-unlinked"})


@pytest.mark.parametrize(
    "table",
    [
        'Effect\nWax,Too little,"• Operator: Fumes\n• End user: Rust"',
        "Effect on operator,Effect on end user\nWax,Too little,Fumes,Rust",
        "Effect,Customer\nWax,Too little,Fumes,Operator\nWax,Too little,Rust,End user",
    ],
)
def test_effects_by_customer(table):
    opened = project(f"Process step,Failure mode,{table}")
    effects = opened.process_steps()[0].modes[0].effects
    assert [(it.customer, it.name) for it in effects] == [
        ("Operator", "Fumes"),
        ("End user", "Rust"),
    ]
    assert [it.name for it in opened.rollup().end_effects] == ["Fumes", "Rust"]


def test_renaming_an_effect_keeps_its_customer(library):
    effect = library.import_files(*DOOR, project="p").project.failure("Wax does not stick")
    with library.edit("p") as edit:
        edit.rename(effect.id, "Wax peels")
    assert library.project("p").rows()[-1].effects == ("Next operation: Wax peels",)


def test_the_control_plan():
    opened = fmeagraph.load(*DOOR)
    book = CalamineWorkbook.from_filelike(io.BytesIO(opened.to_control_plan()))
    rows = [row for row in book.get_sheet_by_index(0).to_python() if row[0] in ("60", "70")]
    assert [row[0] for row in rows] == ["60", "70", "70", "70", "70"]
    assert rows[1][1:12] == [
        "Spray wax inside", "Lower panel is covered", "Nozzle not pushed in far enough", "SC", "", "Film gauge",
        "2 doors", "Each shift", "Fit a depth stop (done: Stop fitted and tried)", "Hold the doors since the last check", "Too little wax",
    ]  # fmt: skip


def test_steps_of_one_name_stay_apart_and_the_plan_has_what_was_done():
    opened = project("""
        Step no.,Process step,Failure mode,Cause,Detection,Recommended action,Action taken,Revised detection,Sample size
        20,Inspect,Flaw missed,Poor light,6,Buy a camera,Hourly gauge check added,2,5
        30,Weld,Seam short,Wire feed,6,,,,1
        40,Inspect,Flaw missed,Tired,5,,,,2
        5,Receive,Wrong steel,Mix-up,5,,,,3
    """)
    plan = opened.control_plan()
    assert [(it.number, it.sample_size) for it in plan] == [
        ("5", "3"),
        ("20", "5"),
        ("30", "1"),
        ("40", "2"),
    ]
    assert plan[1].detection == ("Buy a camera (done: Hourly gauge check added)",)
