import fmeagraph

from support import codes, labels, modes, project

LEVELS = """
    Parent item,Item,Failure mode,Effect,Severity,Occurrence,Detection
    ,Plant,No flow,{},{},,
    Plant,Pump,Stops,No flow,{},5,5
"""


def test_the_stated_severity_stays_and_each_figure_has_a_rolled_up_twin():
    opened = project(LEVELS.format("Fire", 10, 4))
    row = opened.rows()[1]
    assert (row.severity, row.rpn, row.action_priority) == (4, 100, "L")
    assert (row.rolled_up_severity, row.rolled_up_rpn, row.rolled_up_action_priority) == (
        10,
        250,
        "H",
    )
    (finding,) = opened.findings()
    assert (finding.code, finding.source.row) == ("severity-understated", 3)
    assert finding.message == '"Pump: Stops" is rated 4, but leads to "Fire", which is rated 10.'


def test_a_blank_severity_takes_the_rolled_up_one():
    opened = project(LEVELS.format("Fire", 10, ""))
    assert (opened.rows()[1].severity, opened.rows()[1].rpn) == (None, 250)
    assert not codes(opened)


def test_a_rated_end_effect_decides_even_when_it_is_milder():
    opened = project(LEVELS.format("Delay", 3, 8))
    assert modes(opened)["Pump: Stops"].rolled_up_severity == 3
    assert codes(opened) == ["severity-overstated"]


def test_without_a_rated_end_effect_the_highest_on_the_way_counts():
    assert modes(project(LEVELS.format("", 7, 4)))["Pump: Stops"].rolled_up_severity == 7
    opened = project(LEVELS.format("Fire", "", 4))
    assert modes(opened)["Pump: Stops"].rolled_up_severity == 4
    assert codes(opened) == ["end-effect-unrated"]


def test_paths_are_counted_without_being_listed():
    rows = ["Item,Failure mode,Effect,Cause,Cause item", "X,A0,Fire,,", "X,B0,Fire,,"]
    rows += [f"X,{up}{n},,{low}{n + 1},X" for n in range(70) for up in "AB" for low in "AB"]
    opened = project("\n".join([*rows, "X,A70,,,", "X,B70,,,"]))
    assert opened.path_count("A70") == 2**70
    assert len(next(opened.paths("A70"))) == 72


def test_walking_up_and_down(cooling):
    assert labels(cooling.leads_to("No 400 V output")) == [
        "Pump A: Pump stops",
        "Pump B: Pump stops",
    ]
    assert labels(cooling.caused_by("Reactor overheats")) == ["Cooling loop: No coolant flow"]
    cause = cooling.failure("Cooling loop: No pump delivers", fmeagraph.Role.CAUSE)
    assert labels(cooling.caused_by(cause.id)) == ["Pump A: Pump stops", "Pump B: Pump stops"]


def test_a_wrong_rpn_is_a_finding():
    opened = project("Item,Failure mode,S,O,D,RPN\nPen,Dries out,8,3,3,71")
    assert opened.rows()[0].rpn == 72
    assert codes(opened) == ["rpn-mismatch"]
