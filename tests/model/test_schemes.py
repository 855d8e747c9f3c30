import pytest

import fmeagraph
from fmeagraph import FmeaError

from support import FIVE_CLASSES, codes, modes, project, sheet, sheets

CLASSES = """
    Parent item,Item,Failure mode,Effect,Severity class,Cause,Probability
    ,Plane,No thrust,Crash,I,,
    ,Plane,No thrust,Late arrival,IV,,
    Plane,Pump,Stops,No thrust,III,Wear,0.005
"""
FALLING = 'name = "x"\nbased_on = "iec-60812"\n[detection]\nrange = "1-10"\nworst = "lowest"'


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("iec-60812", [1e-5, 1e-4, 5e-4, 1e-3, 2e-3, 5e-3, 1e-2, 2e-2, 5e-2, 0.1]),
        ("aiag-4-process", [1e-6, 1e-6, 1e-5, 1e-4, 5e-4, 2e-3, 1e-2, 2e-2, 5e-2, 0.1]),
    ],
)
def test_occurrence_follows_the_published_table(name, table):
    rows = "".join(f"\nM{rank},E{rank},{rank}" for rank in range(1, 11))
    opened = project("Failure mode,Effect,Occurrence" + rows, scheme=name)
    assert [opened.fault_tree(f"E{rank}").probability for rank in range(1, 11)] == table


@pytest.mark.parametrize("name", fmeagraph.scheme_names())
def test_acceptance_is_iec_60812s(name):
    words = {"n": "negligible", "t": "tolerable", "u": "undesirable", "i": "intolerable"}
    published = {0.2: "uiii", 0.1: "tuii", 0.01: "tuui", 0.001: "ntuu", 0: "nntt"}
    found = {
        it.least_probability: it.acceptance for it in fmeagraph.load_scheme(name).frequency_classes
    }
    assert found == {limit: tuple(words[it] for it in row) for limit, row in published.items()}


def test_classes_have_no_order_until_a_scheme_is_chosen():
    opened = project(CLASSES)
    assert modes(opened)["Pump: Stops"].rolled_up_severity is None
    pump = next(it for it in opened.criticality().modes if it.mode.item == "Pump")
    assert (pump.severity_class, pump.frequency_class, pump.acceptance) == ("III", "D", None)
    assert "rating scheme" in pump.missing[-1]


@pytest.mark.parametrize(
    ("name", "worst", "rank"), [("mil-std-1629a", "Crash", 1), ("iec-60812", "Late arrival", 4)]
)
def test_the_two_standards_number_classes_in_opposite_ways(name, worst, rank):
    opened = project(CLASSES, scheme=name)
    assert opened.rollup().end_effects[0].name == worst
    assert modes(opened)["Pump: Stops"].rolled_up_severity == rank
    assert opened.rows()[2].severity == "III"
    assert codes(opened) == ["severity-understated"]
    assert f'alone causes "{worst}"' in opened.check(only=["severe-single-point"])[0].message


def test_a_class_whose_word_is_another_standards_is_not_read():
    text = "Failure mode,Effect,Severity class\nA,X,I - Catastrophic\nB,Y,Cat. III\nC,Z,Critical"
    assert [row.current.severity for row in project(text, scheme="mil-std-1629a").rows()] == [
        1,
        3,
        2,
    ]
    opened = project(text, scheme="iec-60812")
    assert [row.current.severity for row in opened.rows()] == [None, 3, 3]
    assert codes(opened) == ["rating-unread"]


def test_letters_of_frequency_place_a_mode_in_the_matrix():
    text = "Failure mode,Effect,Severity class,Probability level\nA,X,II,B\nB,Y,II,E"
    found = project(text, scheme="mil-std-1629a").criticality().modes
    assert [(it.probability, it.acceptance) for it in found] == [
        (None, "intolerable"),
        (None, "tolerable"),
    ]


def test_a_chosen_scheme_ends_the_guessing_of_scales():
    text = "Failure mode,S,O,D\nA,5,5,5\nB,2,2,2\nC,3,3,3"
    assert project(text).rows()[0].action_priority is None
    opened = project(text, scheme="aiag-vda")
    assert (opened.rows()[0].action_priority, codes(opened)) == ("L", [])


def test_a_falling_scale_ranks_from_1_and_gives_no_rpn():
    opened = project(
        "Failure mode,S,O,D\nSeen,7,5,9\nHidden,7,5,2", scheme=sheet(FALLING, "x.toml")
    )
    assert [(it.mode.name, it.risk.rpn, it.risk.action_priority) for it in opened.ranking()] == [
        ("Hidden", None, None),
        ("Seen", None, None),
    ]


def test_without_detection_the_number_is_severity_times_occurrence():
    assert project("Failure mode,S,O\nA,7,6").ranking()[0].risk_number == 42


def test_a_rank_off_the_scheme_is_refused_and_nothing_is_stored(library):
    library.import_files(*sheets("Failure mode,Severity\nStops,8"), project="p")
    with (
        pytest.raises(FmeaError, match="1.csv, row 2: the severity 8 is off the scale 1-4"),
        library.edit("p") as edit,
    ):
        edit.set_scheme("mil-std-1629a")
    assert library.project("p").scheme.name == "iec-60812"


def test_a_project_keeps_a_copy_of_its_scheme(library, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_bytes(FIVE_CLASSES.read_text().encode("utf-16"))
    library.import_files(*sheets("Failure mode,Effect,O\nStops,Halt,2"), project="p", scheme=path)
    path.unlink()
    assert fmeagraph.Library().project("p").fault_tree().probability == 0.02


def test_a_class_is_edited_by_its_number(library):
    opened = library.import_files(*sheets(CLASSES), project="p", scheme="mil-std-1629a").project
    with library.edit("p") as edit:
        edit.set_ratings(opened.failure("Pump: Stops").id, severity=1)
    assert (library.project("p").rows()[2].severity, codes(library.project("p"))) == ("I", [])


def test_a_title_block_that_names_another_scheme_is_reported():
    text = "Rating scheme:,mil-std-1629a\n\nFailure mode,Effect,Severity class\nA,X,I"
    assert project(text).scheme.name == "mil-std-1629a"
    assert codes(project(text, scheme="iec-60812")) == ["scheme-unused"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "later fmeagraph"),
        ("format = 1", "format = ", "not TOML"),
        ("title =", "titel =", 'no key titel. Did you mean "title"'),
        ('"five-classes"', '"aiag-vda"', "Give yours its own"),
        ('"1-5"', '"0-100"', 'severity.range is "0-100"'),
        ('"highest"', '"lowest"', "severity_classes do not fit"),
        ("[0.001, 0.02, 0.2]", "[0.2, 0.02, 0.001]", "occurrence.probabilities do not fit"),
        ("[0.001, 0.02, 0.2]", "[0.001, nan, 0.2]", "occurrence.probabilities do not fit"),
        ("[0.001, 0.02, 0.2]", "[0.001, 0.02]", "Give a list of 3 entries"),
        ("from = 0.1,", "from = 0.001,", "from does not fit"),
        ('"review", "reject"]\n\n', '"review"]\n\n', 'acceptance has "reject"'),
        ('"occurrence"]', '"cost"]', 'ranking has "cost"'),
    ],
)
def test_a_bad_scheme_file_names_the_key(old, new, message):
    content = FIVE_CLASSES.read_text().replace(old, new, 1).encode()
    with pytest.raises(FmeaError, match=f"^x.toml: .*{message}"):
        fmeagraph.load_scheme(fmeagraph.Upload("x.toml", content))
