from pytest import approx

from support import project


def test_modes_go_by_their_worst_row_and_shares_add_up():
    found = project(
        "Item,Failure mode,Cause,S,O,D\nP,Hums,A,2,5,1\nP,Stops,B,6,5,1\nP,Stops,C,6,2,1\nP,Drips,D,,,"
    ).pareto()
    assert (found.measure, found.left_out) == ("RPN", 1)
    assert [(it.mode.name, it.value, it.share) for it in found.bars] == [
        ("Stops", 30, approx(0.75)),
        ("Hums", 10, approx(1)),
    ]
