"""The cooling case, whose answers were worked out from its Boolean formula."""

import json
import re
import subprocess
import sys
from contextlib import contextmanager

import httpx2
import pytest

from support import COOLING, ROOT

EXPECTED = json.loads((ROOT / "examples" / "cooling" / "expected.json").read_bytes())
COMMAND = [sys.executable, "-m", "fmeagraph"]
QUERY = """{ project(name: "cooling") {
    endEffects { nodes { name severity probability
        faultTree { cutSets { nodes { events { nodes { label } } } } } } }
    failureModes { nodes { id label rolledUpSeverity } }
    findings { nodes { code subject } }
    commonCauses { nodes { kind name defeatsRedundancy } }
} }"""


def run(*arguments):
    done = subprocess.run(
        [*COMMAND, *arguments, "--format", "json"], capture_output=True, check=True
    )
    return json.loads(done.stdout)


def assert_expected(end_effects, cut_sets, modes, findings, groups):
    assert [(e["name"], e["severity"], e["probability"]) for e in end_effects] == [
        (e["name"], e["severity"], pytest.approx(e["probability"], rel=1e-12))
        for e in EXPECTED["endEffects"]
    ]
    assert cut_sets == [effect["cutSets"] for effect in EXPECTED["endEffects"]]
    assert {m["label"]: m["rolledUpSeverity"] for m in modes} == EXPECTED["rolledUpSeverity"]
    label = {mode["id"]: mode["label"] for mode in modes}
    assert sorted((finding["code"], label[finding["subject"]]) for finding in findings) == sorted(
        ("severity-understated", mode) for mode in EXPECTED["understatedSeverity"]
    )
    assert [(g["kind"].lower(), g["name"], g["defeatsRedundancy"]) for g in groups] == [
        (g["kind"], g["name"], g["defeatsRedundancy"]) for g in EXPECTED["commonCauses"]
    ]


@pytest.mark.parametrize("source", [COOLING, ["--project", "cooling"]], ids=["files", "stored"])
def test_by_command_line(source):
    run("import", *COOLING, "--project", "cooling")
    rollup = run("rollup", *source)
    trees = [run("fault-tree", *source, "--top", e["name"]) for e in rollup["endEffects"]]
    assert_expected(
        rollup["endEffects"],
        [[[f"{e['item']}: {e['name']}" for e in s["events"]] for s in t["cutSets"]] for t in trees],
        rollup["modes"],
        run("worksheet", *source)["findings"],
        run("common-causes", *source)["groups"],
    )


@contextmanager
def server():
    with subprocess.Popen([*COMMAND, "serve", "--port", "0"], stderr=subprocess.PIPE) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/graphql", process.stderr.readline().decode())
            with httpx2.Client(trust_env=False, timeout=60) as client:
                yield lambda **body: client.post(url[0], json=body).json()["data"]
        finally:
            process.kill()


def test_by_graphql_against_a_server_and_after_it_is_killed():
    with server() as post:
        post(
            query='mutation($f: [FileInput!]!) { importFiles(project: "cooling", files: $f) '
            "{ changed } }",
            variables={"f": [{"name": path.name, "text": path.read_text()} for path in COOLING]},
        )
        first = post(query=QUERY)
    with server() as post:
        assert post(query=QUERY) == first
    found = {name: connection["nodes"] for name, connection in first["project"].items()}
    trees = [effect["faultTree"]["cutSets"]["nodes"] for effect in found["endEffects"]]
    assert_expected(
        found["endEffects"],
        [[[event["label"] for event in s["events"]["nodes"]] for s in tree] for tree in trees],
        found["failureModes"],
        found["findings"],
        found["commonCauses"],
    )
