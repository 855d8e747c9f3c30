import pytest
from pytest import approx

from fmeagraph import NotFoundError

from support import codes, cut_sets, modes, project

PLANE = """
    Parent item,Item,Failure mode,Gate,Effect,Severity,Cause,Cause item,Probability,Phase
    ,Plane,No thrust,,Crash,10,Stops,Pump,,
    ,Plane,No thrust,,Crash,10,Bird strike,,0.01,"Take-off, landing"
    ,Plane,No brakes,,Overrun,8,Leaks,Hose,,
    Plane,Pump,Stops,,No thrust,4,Ice,,0.2,Cruise
    Plane,Hose,Leaks,,No brakes,4,Chafing,,0.3,LANDING
    Plane,Hose,Leaks,,No brakes,4,Age,,0.1,All
"""


def test_a_phase_keeps_its_own_rows_and_those_of_all():
    opened = project(PLANE)
    assert opened.phases() == ["Cruise", "LANDING", "Take-off"]
    cruise, landing = opened.in_phase("cruise"), opened.in_phase("Landing")
    assert [it.probability for it in cruise.rollup().end_effects] == approx([0.2, 0.1])
    assert [it.probability for it in landing.rollup().end_effects] == approx([0.01, 0.37])
    assert "Pump: Stops" not in modes(landing)
    assert landing.in_phase("Cruise").rollup() == cruise.rollup()


def test_a_mode_that_only_other_phases_bring_about_drops_out():
    opened = project(PLANE.replace("0.1,All", "0.1,Taxi")).in_phase("Cruise")
    assert [it.name for it in opened.rollup().end_effects] == ["Crash"]


def test_a_gate_needs_as_many_failures_as_before():
    opened = project(
        """
        Failure mode,Gate,Effect,Cause,Probability,Operating mode
        No flow,2 of 3,Trip,A,0.1,
        No flow,,Trip,B,0.2,"Run, Peak"
        No flow,,Trip,C,0.3,Peak
        Leak,,Mess,D,0.3,Idle
        """
    )
    assert cut_sets(opened.in_phase("Run"), "Trip") == {frozenset({"1: A", "1: B"})}
    idle = opened.in_phase("Idle")
    trip = next(it for it in idle.rollup().end_effects if it.name == "Trip")
    assert (trip.probability, trip.single_point_failures) == (None, ())
    assert codes(idle) == ["gate-incomplete"]


def test_an_unknown_phase_is_refused():
    with pytest.raises(NotFoundError, match='Did you mean "Cruise"'):
        project(PLANE).in_phase("Cruse")


def test_a_phase_that_lacks_one_step_of_a_loop_has_no_loop():
    opened = project("""
        Parent item,Item,Failure mode,Effect,Severity,Cause,Cause item,Phase
        ,Plant,Hot,Fire,9,Stops,Pump,
        ,Plant,Hot,Fire,9,Dirt,,
        Plant,Pump,Stops,Noise,5,Leaks,Seal,Start
        Plant,Pump,Stops,Noise,5,Wear,,
        Plant,Seal,Leaks,Puddle,3,Hot,Plant,
        Plant,Seal,Leaks,Puddle,3,Age,,Run
    """)
    running = opened.in_phase("Run")
    assert (codes(opened).count("loop"), codes(running).count("loop")) == (1, 0)
    assert modes(running)["Seal: Leaks"].rolled_up_severity == 3
