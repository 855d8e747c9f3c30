import json
import socket

import pytest
import rdflib

from support import COOLING

TOP = ["--top", "Reactor overheats"]
STORED = ["--project", "cooling"]


def test_a_row_has_the_fields_of_the_contract(run):
    row = json.loads(run("worksheet", *COOLING, "--format", "json").out)["rows"][6]
    assert row.items() >= {
        "item": "Pump A", "function": "Deliver 40 m3/h", "mode": "Pump stops",
        "effects": ["No pump delivers"], "cause": "Pump seizes", "severity": 4, "occurrence": 5,
        "detection": 5, "rpn": 100, "actionPriority": "L", "rolledUpSeverity": 10,
        "source": {"file": "3-pumps.csv", "sheet": None, "row": 2},
    }.items()  # fmt: skip


def test_cut_sets_are_limited_and_still_counted(run):
    def tree(most):
        return json.loads(
            run("fault-tree", *COOLING, *TOP, "--cut-sets", most, "--format", "json").out
        )

    assert (tree(1)["cutSetCount"], len(tree(1)["cutSets"])) == (3, 1)
    assert (tree(0)["cutSetCount"], tree(0)["cutSets"]) == (None, [])
    assert tree(0)["probability"] == pytest.approx(0.00329728024)


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["rollup"], "4 → 10"),
        (["worksheet"], "Exchanger fouled"),
        (["common-causes"], "Switchboard: No 400 V output"),
        (["fault-tree", *TOP], "Minimal cut sets: 3"),
        (["paths", "--from", "Impeller worn"], "→ Batch takes longer"),
        (["links"], "cause-item"),
    ],
)
def test_answers_for_people(run, tmp_path, arguments, shown):
    assert shown in run(*arguments, *COOLING).out
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("suffix", "start"), [("dot", b"digraph"), ("svg", b"<?xml"), ("PNG", b"\x89PNG")]
)
def test_the_suffix_gives_the_format(run, tmp_path, suffix, start):
    for command in (["fault-tree", *TOP], ["diagram", "net"], ["diagram", "hierarchy"]):
        assert run(*command, *COOLING, "-o", f"out.{suffix}").out == ""
        assert (tmp_path / f"out.{suffix}").read_bytes().startswith(start)


def test_export_writes_turtle(run, cooling, tmp_path):
    run("export", *STORED, "-o", "out.ttl")
    assert (None, None, rdflib.Literal("Pump seizes")) in rdflib.Graph().parse(tmp_path / "out.ttl")


def test_links_and_gates_are_changed_by_name(run, cooling):
    def count():
        return json.loads(run("fault-tree", *STORED, *TOP, "--format", "json").out)["cutSetCount"]

    run("set-gate", "No pump delivers", "OR", *STORED)
    assert count() == 4
    run("unlink", "Pump B: No 400 V output", *STORED)
    assert count() == 5
    run("link", "Pump B: No 400 V output", "No 400 V output", *STORED)
    run("set-gate", "No pump delivers", "sheet", *STORED)
    assert count() == 3
    assert "cooling: revision 5" in run("projects").out


def test_query_needs_no_server(run, cooling):
    query = "query($n: String!) { project(name: $n) { revision } }"
    answer = run("query", query, "--variables", '{"n": "cooling"}').out
    assert json.loads(answer) == {"data": {"project": {"revision": 1}}}
    assert "errors" in json.loads(run("query", "{ nothing }", status=1).out)


def test_the_database_is_the_flag_then_the_variable_then_the_folders(run, tmp_path, monkeypatch):
    run("import", COOLING[0], "-p", "p", "--db", "flag.db")
    run("--db", "sqlite:///url.db", "import", COOLING[0], "-p", "p")
    run("import", COOLING[0], "-p", "p")
    monkeypatch.delenv("FMEAGRAPH_DB")
    run("import", COOLING[0].parent / "*.csv", "-p", "p")
    assert {p.name for p in tmp_path.iterdir()} == {"flag.db", "url.db", "test.db", "fmeagraph.db"}


def test_a_cell_cannot_steer_the_terminal(run, tmp_path):
    (tmp_path / "a.csv").write_text("Item,Failure mode\nPump,[red]\x1b[2J")
    assert "[red] [2J" in run("rollup", "a.csv").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rollup"], "Give either worksheet files or --project"),
        (["rollup", "absent.csv"], "Cannot read absent.csv"),
        (["rollup", "--project", "coling"], 'Did you mean "cooling"?'),
        (["fault-tree", *STORED], "There are 2 top events"),
        (["fault-tree", *STORED, "--top", "Reactor"], 'no end effect or mode "Reactor"'),
        (["rollup", *STORED, "-o", "out.png"], "Choose from text, json"),
        (["rollup", *STORED, "-o", "absent/out.json"], "Cannot write absent"),
        (
            ["rollup", *COOLING, "-o", COOLING[0], "--format", "text"],
            "one of the files that are read",
        ),
        (["import", *COOLING, *STORED, "--mission-time", "-1"], "mission time -1 is impossible"),
        (["set-gate", "No pump delivers", "3 of 2", *STORED], "impossible"),
        (["link", "Pump A: Pump seizes", "No coolant flow", *STORED], "would close a loop"),
        (["query", "absent.graphql"], "neither GraphQL nor"),
        (["serve", "--host", "0.0.0.0"], "not a loopback address"),
    ],
)
def test_bad_input_gets_a_message(run, cooling, arguments, message):
    captured = run(*arguments, status=1)
    assert captured.out == ""
    assert message in captured.err


def test_a_port_in_use_gets_a_message(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in run("serve", "--port", taken.getsockname()[1], status=1).err
