import base64

import pytest

from fmeagraph import Project
from fmeagraph.api import connections, execute


@pytest.fixture
def ask(library, cooling):
    """Return the answer under the project, with each connection as a plain list."""

    def plain(value):
        if isinstance(value, dict) and list(value) == ["nodes"]:
            return [plain(node) for node in value["nodes"]]
        return {key: plain(it) for key, it in value.items()} if isinstance(value, dict) else value

    def run(fields):
        response = execute(library, f'{{ project(name: "cooling") {{ {fields} }} }}')
        return response.get("errors") or plain(response["data"]["project"])

    return run


def test_walking_down_the_items(ask):
    answer = ask("""item(name: "Pump set") { parent { name } children { nodes { path
        functions { nodes { name failureModes { nodes { name } } } } } } }""")["item"]
    assert answer["parent"] == {"name": "Cooling loop"}
    assert answer["children"][0] == {
        "path": "Cooling loop > Pump set > Pump A",
        "functions": [
            {"name": "Deliver 40 m3/h",
             "failureModes": [{"name": "Pump stops"}, {"name": "Head too low"}]},
        ],
    }  # fmt: skip


def test_walking_up_and_down_the_failures(ask):
    mode = ask("""failureMode(name: "Pump A: Pump stops") {
        leadsTo { nodes { label ... on FailureMode { gate } } }
        causedBy { nodes { __typename name } }
        paths { nodes { steps { nodes { name } } } } }""")["failureMode"]
    assert mode["leadsTo"] == [{"label": "Pump set: No pump delivers", "gate": "AND"}]
    assert {(it["__typename"], it["name"]) for it in mode["causedBy"]} == {
        ("Cause", "Pump seizes"),
        ("FailureMode", "No 400 V output"),
    }
    assert [[step["name"] for step in path["steps"]] for path in mode["paths"]] == [
        ["Pump stops", "No pump delivers", "No coolant flow", "Reactor overheats"]
    ]


def test_a_control_knows_what_depends_on_it(ask):
    controls = ask("controls { nodes { name kind causes { nodes { label } } } }")["controls"]
    assert {
        "name": "Vibration check",
        "kind": "DETECTION",
        "causes": [{"label": "Pump A: Pump seizes"}, {"label": "Pump B: Pump seizes"}],
    } in controls


def test_pages_join_up_to_the_whole_list(ask):
    paged, after = [], "null"
    for _ in range(4):
        page = ask(f"rows(first: 3, after: {after}) {{ nodes {{ id }} totalCount "
                   "pageInfo { hasNextPage endCursor } }")["rows"]  # fmt: skip
        paged += page["nodes"]
        assert (page["totalCount"], page["pageInfo"]["hasNextPage"]) == (11, len(paged) < 11)
        after = f'"{page["pageInfo"]["endCursor"]}"'
    assert paged == ask("rows { nodes { id } }")["rows"]


def test_a_long_list_is_never_cut_short_unasked(ask, monkeypatch):
    monkeypatch.setattr(connections, "PAGE_LIMIT", 5)
    assert "Page through it" in ask("rows { nodes { id } }")[0]["message"]
    assert ask("rows { totalCount }") == {"rows": {"totalCount": 11}}


def test_diagrams_come_in_three_formats(ask):
    drawn = ask('faultTree(top: "Reactor overheats") { diagram { dot svg png } }')
    diagram = drawn["faultTree"]["diagram"]
    assert diagram["dot"].startswith("digraph")
    assert "Main breaker trips" in diagram["svg"]
    assert base64.b64decode(diagram["png"]).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("fields", "code", "message"),
    [
        ('faultTree(top: "Reactor overheat") { probability }', "NOT_FOUND", "Did you mean"),
        ("faultTree { probability }", "NOT_FOUND", "There are 2 top events"),
        ('failureMode(name: "Pump stops") { id }', "NOT_FOUND", 'could be "Pump A: Pump stops"'),
        ('rows(after: "x") { nodes { id } }', "BAD_INPUT", "not a cursor"),
        ("rows(first: -1) { nodes { id } }", "BAD_INPUT", "a page holds"),
    ],
)
def test_errors_have_a_code_and_a_cure(ask, fields, code, message):
    (error,) = ask(fields)
    assert error["extensions"] == {"code": code}
    assert message in error["message"]


def test_a_bug_shows_no_internals(ask, monkeypatch):
    monkeypatch.setattr(Project, "items", lambda _: {}["secret"])
    (error,) = ask("items { totalCount }")
    assert error["extensions"] == {"code": "INTERNAL"}
    assert "secret" not in error["message"]
