import base64

from pytest import approx

from fmeagraph.api import execute

from support import DOOR, FIVE_CLASSES, METHOD


def ask(library, query, **variables):
    response = execute(library, query, variables)
    assert "errors" not in response
    return next(iter(response["data"].values()))


def test_criticality_in_one_phase(library):
    library.import_files(METHOD / "landing-gear.csv", project="p")
    found = ask(
        library,
        """{ project(name: "p") { phases { nodes } inPhase(name: "cruise") { phase criticality {
        modes { nodes { mode { label } criticality acceptance } } } } } }""",
    )
    assert found["phases"]["nodes"] == ["Cruise", "Landing", "Take-off"]
    leaks = found["inPhase"]["criticality"]["modes"]["nodes"][1]
    assert leaks == {
        "mode": {"label": "Actuator: Leaks"},
        "criticality": approx(0.096),
        "acceptance": "undesirable",
    }


def test_the_process_and_its_control_plan(library):
    library.import_files(*DOOR, project="p")
    found = ask(
        library,
        """{ project(name: "p") { controlPlanFile { base64 } controlPlan { totalCount }
        processSteps { nodes { number modes { nodes { produces { nodes { name } } } } } } } }""",
    )
    assert base64.b64decode(found["controlPlanFile"]["base64"]).startswith(b"PK")
    assert found["processSteps"]["nodes"][1]["modes"]["nodes"][0]["produces"]["nodes"] == [
        {"name": "Wax film too thin"}
    ]


def test_an_action_is_planned_and_completed(library, cooling):
    cause = cooling.failure("Impeller worn").id
    action = ask(
        library,
        """mutation($id: ID!) { createAction(project: "cooling", failure: $id, name: "Coat it",
        values: {targetDate: "2026-01-01", revisedOccurrence: 2, owner: "Design"}) { id status after { rpn } } }""",
        id=cause,
    )
    assert (action["status"], action["after"]) == ("OPEN", {"rpn": 70})
    late = '{ project(name: "cooling") { actions(overdue: true, today: "2026-01-02") { totalCount } } }'
    assert ask(library, late)["actions"]["totalCount"] == 1
    done = ask(
        library,
        """mutation($id: ID!) { updateAction(project: "cooling", id: $id, values: {status: COMPLETED, owner: null}) {
        owner targetDate failure { rows { nodes { rpn current { rpn } } } } } }""",
        id=action["id"],
    )
    assert done == {
        "owner": None,
        "targetDate": "2026-01-01",
        "failure": {"rows": {"nodes": [{"rpn": 140, "current": {"rpn": 70}}]}},
    }
    assert ask(library, late)["actions"]["totalCount"] == 0


def test_figures_and_costs_are_set(library, cooling):
    ask(
        library,
        """mutation($id: ID!) {
        setDetails(project: "cooling", id: $id, values: {failureRate: 1e-4, modeRatio: 0.5, operatingTime: 100}) { id }
        setCosts(project: "cooling", id: $id, values: {frequency: [1, 2, 6], partCost: 10}) { id } }""",
        id=cooling.failure("Impeller worn").id,
    )
    found = ask(
        library,
        """{ project(name: "cooling") { lifeCost { total { material total missing { nodes } } }
        criticality { modes { nodes { criticality } } } } }""",
    )
    assert (found["lifeCost"]["total"]["material"], found["lifeCost"]["total"]["total"]) == (
        20,
        None,
    )
    assert "wage" in found["lifeCost"]["total"]["missing"]["nodes"]
    assert {"criticality": approx(0.005)} in found["criticality"]["modes"]["nodes"]


def test_a_scheme_is_a_name_or_a_text_and_never_a_file(library):
    library.create_project("p")
    change = 'mutation($name: String, $text: String) { setScheme(project: "p", scheme: $name, schemeText: $text) { scheme { name } } }'
    assert ask(library, change, text=FIVE_CLASSES.read_text())["scheme"]["name"] == "five-classes"
    (error,) = execute(library, change, {"name": str(FIVE_CLASSES)})["errors"]
    assert error["extensions"]["code"] == "NOT_FOUND"
    assert ask(library, change)["scheme"]["name"] == "iec-60812"
    assert ask(library, "{ schemes { nodes { severity { ranks { totalCount } } } } }")["nodes"][
        -1
    ] == {"severity": {"ranks": {"totalCount": 4}}}
