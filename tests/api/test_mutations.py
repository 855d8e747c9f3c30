import base64

import pytest

from fmeagraph.api import execute

from support import UNDERPASS


@pytest.fixture
def mutate(library):
    def run(name, arguments, fields="{ id }", project='project: "p",'):
        response = execute(library, f"mutation {{ {name}({project} {arguments}) {fields} }}")
        return response["errors"][0] if "errors" in response else response["data"][name]

    return run


def test_a_project_is_built_changed_and_taken_apart(library, mutate):
    def make(name, arguments):
        return '"{id}"'.format(**mutate(name, arguments))

    def probability():
        return library.project("p").fault_tree("Trip").probability

    assert mutate("createProject", 'name: "p"', "{ revision }", "") == {"revision": 1}
    plant, pump = make("createItem", 'name: "Plant"'), make("createItem", 'name: "Pump"')
    moved = mutate("moveItem", f"item: {pump}, parent: {plant}", "{ path }")
    assert moved == {"path": "Plant > Pump"}
    top = make("createFailureMode", f'item: {plant}, name: "No flow"')
    stops = make("createFailureMode", f'item: {pump}, name: "Stops"')
    function = make("createFunction", f'item: {pump}, name: "Lift"')
    make("setFunction", f"mode: {stops}, function: {function}")
    make("createEffect", f'mode: {top}, name: "Trip", severity: 9')
    duty = make("createCause", f'mode: {top}, name: "Duty lost", probability: 0.5')
    make("createCause", f'mode: {top}, name: "Spare lost", probability: 0.2')
    wear = make("createCause", f'mode: {stops}, name: "Wear", occurrence: 7, detection: 3')
    make("createControl", f'failure: {wear}, name: "Oil test", kind: DETECTION')
    assert probability() == pytest.approx(0.6)

    assert mutate("setGate", f'mode: {top}, gate: "1oo2"', "{ gate }") == {"gate": "AND"}
    assert mutate("link", f"source: {duty}, mode: {stops}", "{ origin }") == {"origin": "PERSON"}
    assert probability() == pytest.approx(0.01 * 0.2)
    refusal = mutate("link", f"source: {wear}, mode: {top}")
    assert refusal["extensions"]["code"] == "LOOP"

    mutate("setMissionTime", "hours: 1000", "{ name }")
    rated = "{ ... on Cause { occurrence detection } }"
    assert mutate("setRatings", f"id: {wear}, failureRate: 2.23e-4, detection: null", rated) == {
        "occurrence": 7,
        "detection": None,
    }
    assert probability() == pytest.approx(0.2 * 0.2, rel=1e-3)

    make("rename", f'id: {stops}, name: "Halts"')
    (row,) = [row for row in library.project("p").rows() if row.cause == "Wear"]
    assert (row.function, row.mode, row.controls[0].name) == ("Lift", "Halts", "Oil test")
    assert mutate("unlink", f"source: {duty}", "{ status }") == {"status": "REJECTED"}
    assert probability() == pytest.approx(0.1)
    assert mutate("delete", f"id: {pump}, cascade: true", "{ items { totalCount } }") == {
        "items": {"totalCount": 1}
    }
    assert mutate("deleteProject", 'name: "p"', "", "") == "p"
    assert library.project_names() == []


def test_files_are_imported_as_text_or_base64(mutate):
    content = base64.b64encode(UNDERPASS[-1].read_bytes()).decode()
    files = f"""[{{name: "a.xlsx", base64: "{content}"}},
                 {{name: "b.csv", text: "Item,Failure mode\\nFan,Stalls"}}]"""
    report = mutate("importFiles", f"files: {files}", "{ sheets { nodes { file rows } } }")
    assert {"file": "b.csv", "rows": 1} in report["sheets"]["nodes"]
    assert {"file": "a.xlsx", "rows": 25} in report["sheets"]["nodes"]


@pytest.mark.parametrize(
    ("content", "message"),
    [('base64: "?"', "not Base64"), ("", "either text or base64"), ('text: "a,b"', "failure mode")],
)
def test_a_bad_file_stores_nothing(library, mutate, content, message):
    error = mutate("importFiles", f'files: [{{name: "a.csv", {content}}}]', "{ changed }")
    assert message in error["message"]
    assert library.project_names() == []
