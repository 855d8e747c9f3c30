from xml.etree import ElementTree

import pytest

import fmeagraph
from fmeagraph import TooLargeError

from support import UNDERPASS, csv_file, project

SVG = "{http://www.w3.org/2000/svg}"
DRAWINGS = ["hierarchy_diagram", "net_diagram", "fault_tree_diagram"]


def texts(diagram):
    found = ElementTree.fromstring(diagram.svg()).iter(f"{SVG}text")
    return [(node.text or "").replace("\xa0", " ") for node in found]


def test_the_fault_tree_shows_gates_probabilities_and_repeats(cooling):
    diagram = cooling.fault_tree_diagram("Reactor overheats")
    shown = texts(diagram)
    assert (shown.count("AND"), shown.count("OR")) == (1, 3)
    assert diagram.svg().count('fill="#d9e6f2"') == 4  # The gates' outlines.
    assert {"P 0.0033", "P 0.03", "P 1e-4"} <= set(shown)
    assert shown.count("Repeated: R1, 2 times") == 2
    assert shown.count("Main breaker trips") == 1


def test_a_voting_gate_shows_how_many_must_fail():
    assert "2/3" in texts(fmeagraph.load(*UNDERPASS).fault_tree_diagram("Vote reads low"))


def test_the_hierarchy_shows_modes_and_risk(cooling):
    assert {"Pump A", "Pump stops", "4 → 10", "250"} <= set(texts(cooling.hierarchy_diagram()))
    assert "Switchboard" not in texts(cooling.hierarchy_diagram("Pump set"))


def test_the_net_marks_what_defeats_a_redundancy(cooling):
    assert {"AND", "Common cause", "Reactor overheats"} <= set(texts(cooling.net_diagram()))
    assert "Pump stops" not in texts(cooling.net_diagram("Batch takes longer"))


@pytest.mark.parametrize("drawing", DRAWINGS)
@pytest.mark.parametrize("text", ["<script>", '"]; a -> b', "\\N \\l &amp;", "</TD>&#1;", "泵停止"])
def test_users_text_stays_text(drawing, text):
    opened = fmeagraph.load(csv_file([["Item", "Failure mode", "Effect", "Cause"], [text] * 4]))
    diagram = getattr(opened, drawing)()
    assert text in texts(diagram)
    assert diagram.png().startswith(b"\x89PNG")


def test_control_characters_do_not_break_the_svg():
    assert "a b" in texts(project("Item,Failure mode\nPump,a\x01b").hierarchy_diagram())


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_no_system_graphviz_is_needed(drawing, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "Stops" in texts(getattr(project("Item,Failure mode\nPump,Stops"), drawing)())


@pytest.mark.parametrize("drawing", DRAWINGS)
def test_an_unreadable_drawing_is_refused_with_a_cure(drawing):
    opened = project("Item,Failure mode,Effect\n" + "\n".join(f"X,M{n},Fire" for n in range(2001)))
    with pytest.raises(TooLargeError, match="[Dd]raw"):
        getattr(opened, drawing)()
