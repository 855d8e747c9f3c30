"""Each check, as one defect put into a clean FMEA."""

from datetime import date

import pytest

from fmeagraph import FmeaError

from support import project

CLEAN = """\
Parent item,Item,Function,Failure mode,Gate,Effect,S,Cause,O,Detection control,D,RPN,Action,Due,Remarks,α
,Plant,Cool,No flow,AND,Overheats,8,Pump stops,2,Alarm,3,48,,,,
,Plant,Cool,No flow,AND,Overheats,8,Fan stalls,2,Lamp,3,48,,,,
Plant,Pump,Push,Pump stops,,No flow,8,Wear,3,Meter,4,96,,,,
Plant,Fan,Blow,Fan stalls,,No flow,8,Ice,3,Tacho,4,96,Heat it,2026-06-01,,
"""
TODAY = date(2026, 1, 1)


def found(*changes, **options):
    text = CLEAN
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return [(it.code, it.source.row) for it in project(text).check(today=TODAY, **options)]


def added(row):
    return "2026-06-01,,\n", f"2026-06-01,,\n{row}{',' * (15 - row.count(','))}\n"


def test_the_clean_one_has_no_finding():
    assert found() == []


SEVERE = ("8,", "9,", ",49,", ",54,", ",96,", ",108,")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            ("8,Wear,3,Meter,4,96", "5,Wear,3,Meter,4,60"),
            [("severity-inconsistent", 4), ("severity-understated", 4)],
        ),
        (("8,Fan stalls,2,Lamp,3,48", "7,Fan stalls,2,Lamp,3,42"), [("severity-inconsistent", 3)]),
        (("Meter,4,96", "Meter,4,69"), [("rpn-mismatch", 4)]),
        (added("Plant,Fan,Stay quiet"), [("function-without-mode", 6)]),
        (added(",Plant,Cool,Leaks,,Wet floor,3"), [("mode-without-cause", 6)]),
        (added(",Plant,Cool,Leaks,,,,Rust"), [("mode-without-effect", 6)]),
        (added("Plant,Fan,Blow,Rattles,,Noise,3,Loose"), [("effect-unlinked", 6)]),
        (SEVERE, [("no-action", 4)]),
        ((*SEVERE, "108,,,,", "108,,,The fan backs it up,"), []),
        ((*SEVERE, "108,,,,", "108,None: the fan backs it up,,,"), []),
        ((*SEVERE, "108,,,,", "108,None,,,"), [("no-action", 4)]),
        (("Wear,3,Meter,4,96", "Wear,8,Meter,4,256"), [("no-action", 4)]),
        (("Meter,4", ",4"), [("detection-without-control", 4)]),
        (("Meter,4,96", ",5,120"), []),
        (("Meter,4,96", ",9,216", "Alarm,3,48", "None,9,144"), [("latent-failure", 4)]),
        (("Meter,4,96", "Meter,10,240", "Alarm,3,48", "Alarm,10,160"), [("latent-failure", 4)]),
        (added(",Plant,Cool,Bursts,,Scalding,9,Rust,,,,,Inspect"), [("severe-single-point", 6)]),
        (("Ice", "Wear"), [("redundancy-defeated", 5)]),
        (("2026-06-01", "2025-12-31"), [("action-overdue", 5)]),
    ],
)
def test_one_defect_gives_its_finding_at_its_row(changes, expected):
    assert found(*changes) == expected


@pytest.mark.parametrize(
    ("ratios", "expected"),
    [
        (("0.6,", "0.5,"), 1),
        (("60%,", "40%,"), 0),
        (("0.6,Run", "0.5,Idle"), 0),
        (("0.6,Run", "0.5,All"), 1),
    ],
)
def test_ratios_of_one_item_and_phase_add_up_to_at_most_1(ratios, expected):
    rows = (
        "Pump,Stops,Wear,{0}\nPump,Stops,Dirt,{0}\nPump,Leaks,Seal,{1}\nFan,Stalls,Ice,0.9,".format(
            *ratios
        )
    )
    opened = project(f"Item,Failure mode,Cause,Mode ratio,Mission phase\n{rows}")
    assert len(opened.check(only=["ratio-sum"])) == expected


def test_a_wrong_revised_rpn():
    opened = project("Failure mode,S,O,D,RPN,Action,New O,New RPN\nStops,7,8,5,280,Filter,2,60")
    assert "7 × 2 × 5 is 70" in opened.check(only=["rpn-mismatch"])[0].message


def test_codes_can_be_turned_off_and_a_mistyped_one_is_refused():
    changes = ("Meter,4,96", ",4,69")
    assert found(*changes, ignore=["rpn-mismatch"]) == [("detection-without-control", 4)]
    assert found(*changes, only=["rpn-mismatch"]) == [("rpn-mismatch", 4)]
    with pytest.raises(FmeaError, match='Did you mean "rpn-mismatch"'):
        found(ignore=["rpn-mismach"])


@pytest.mark.parametrize(
    ("cell", "is_control"),
    [("No controls", False), ("Not detectable", False), ("None identified", False), ("No load test", True),
     ("Prevention: Rule; Detection: none", False), ("P: Rule D: None", False), ("No-go gauge", True)],
)  # fmt: skip
def test_words_for_no_control_are_none(cell, is_control):
    opened = project(
        f"Item,Failure mode,Cause,Severity,Current controls,Detection\nA,Fades,Dirt,7,{cell},2"
    )
    assert bool(opened.check(only=["detection-without-control"])) is not is_control


@pytest.mark.parametrize(
    ("remark", "is_reason"),
    [("URGENT - needs an action", False), ("see drawing 12", False), ("Does not need an action: proven", True)],
)  # fmt: skip
def test_not_every_remark_is_a_reason(remark, is_reason):
    opened = project(f"Item,Failure mode,Effect,Severity,Remarks\nA,Fades,Crash,9,{remark}")
    assert bool(opened.check(only=["no-action"])) is not is_reason


def test_a_wrong_risk_number_without_detection():
    opened = project("Item,Failure mode,Severity,Occurrence,RPN\nA,Fades,7,4,29\nA,Leaks,7,4,28")
    assert [it.source.row for it in opened.check(only=["rpn-mismatch"])] == [2]
