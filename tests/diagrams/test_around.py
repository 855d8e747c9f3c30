import re

import pytest

import fmeagraph

from support import COOLING


@pytest.mark.parametrize(
    ("around", "depth", "boxes"),
    [
        ("Impeller worn", None, {"Head too low", "Coolant flow too low", "Batch takes longer"}),
        (
            "Pump B: Pump stops",
            None,
            {
                "No 400 V output",
                "Pump stops",
                "No pump delivers",
                "No coolant flow",
                "Reactor overheats",
            },
        ),
        ("Reactor overheats", 1, {"No coolant flow", "Reactor overheats"}),
    ],
)
def test_the_net_around_a_failure(around, depth, boxes):
    opened = fmeagraph.load(*COOLING)
    dot = opened.net_diagram(around=around, depth=depth).dot
    assert {opened.failure(it).name for it in re.findall(r'id="([\w-]+)"', dot)} == boxes
    assert ("+ 1 lower mode, not drawn" in dot) == (around != "Impeller worn")
