import json

import pytest

from support import COOLING, DOOR, METHOD, UNDERPASS


def test_check_has_an_exit_status_for_ci(run, tmp_path):
    assert run("check", *DOOR).out == "No findings.\n"
    lines = run("check", METHOD / "pen.csv", status=1).out.splitlines()
    assert lines == [
        "pen.csv, row 2: error: The sheet gives the RPN 71, but 8 × 3 × 3 is 72. [rpn-mismatch]",
        "1 error.",
    ]
    (finding,) = json.loads(run("check", METHOD / "pen.csv", "--format", "json", status=1).out)[
        "findings"
    ]
    assert (finding["code"], finding["source"]["row"]) == ("rpn-mismatch", 2)
    run("check", METHOD / "pen.csv", "--ignore", "no-action,rpn-mismatch")
    assert "Cannot read" in run("check", "absent.csv", status=2).err
    assert "latent-failure" in run("check", "--list-codes").out


def test_warnings_fail_a_check_unless_they_are_left_out(run, tmp_path):
    (tmp_path / "a.csv").write_text("Failure mode,Effect\nStops,Trip")
    run("check", "a.csv", status=1)
    run("check", "a.csv", "--errors-only")


@pytest.mark.parametrize(
    ("arguments", "text", "key"),
    [
        (["ranking", *COOLING, "--by", "rpn"], "Rows by rpn, then severity", "rows"),
        (["criticality", METHOD / "landing-gear.csv", "--phase", "cruise"], "0.096", "matrices"),
        (["criticality", METHOD / "motor-generator.csv"], "Missing operating time", "items"),
        (["control-uses", *COOLING, "--name", "Low-flow alarm"], "Main line blocked *", "controls"),
        (
            ["actions", *UNDERPASS, "--overdue", "--today", "2026-12-20"],
            "Actions: 1, of which 1 open and 1 overdue",
            "actions",
        ),
        (["process-steps", *DOOR], "Door: Wax film too thin", "steps"),
        (["control-plan", *DOOR], "Wash again", "rows"),
        (["life-cost", METHOD / "mandrel.csv", "--trials", "10"], "150,129,200,000", "scenarios"),
        (["scheme", "mil-std-1629a"], "Severity: 1 is the worst", "severityClasses"),
    ],
)
def test_each_answers_people_and_programs(run, arguments, text, key):
    assert text in run(*arguments).out
    assert json.loads(run(*arguments, "--format", "json").out)[key]


def test_a_stored_project_is_run_from_the_command_line(run, cooling):
    def of(command):
        return json.loads(run(command, "-p", "cooling", "--format", "json").out)

    run(
        "create-action",
        "Impeller worn",
        "Coat it",
        "revised_occurrence=2",
        "owner=Design",
        "-p",
        "cooling",
    )
    assert "completed" in run("update-action", "Coat it", "status=completed", "-p", "cooling").err
    assert of("actions")["actions"][0]["after"]["rpn"] == 70
    run(
        "set-values",
        "Impeller worn",
        "frequency=1/2/3",
        "part_cost=40",
        "phase=Run",
        "probability=",
        "-p",
        "cooling",
    )
    assert of("life-cost")["total"]["material"] == 80
    assert (
        "is no number"
        in run("set-values", "Impeller worn", "wage=high", "-p", "cooling", status=1).err
    )
    run("scheme", "aiag-vda", "-o", "mine.toml")
    run("set-scheme", "mine.toml", "-p", "cooling")
    assert of("scheme")["name"] == "my-aiag-vda"
    assert "set-scheme" in run("rollup", "-p", "cooling", "--scheme", "aiag-vda", status=1).err
