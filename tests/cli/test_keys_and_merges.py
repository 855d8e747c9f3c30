import json
from pathlib import Path

import pytest

from support import HAZARDS


@pytest.fixture
def brake(run):
    """Run a command on the stored parking brake."""
    run("import", *HAZARDS, "--project", "brake")
    return lambda *arguments, **options: run(*arguments, "--project", "brake", **options)


def answer(brake, *arguments):
    return json.loads(brake(*arguments, "--format", "json").out)


def items_by_key(brake):
    return {row["key"]: row["item"] for row in answer(brake, "worksheet")["rows"]}


def test_hazards_are_listed_with_what_reaches_them(brake):
    reached = {
        hazard["key"]: len(hazard["modes"]) for hazard in answer(brake, "hazards")["hazards"]
    }
    assert reached == {"H-01": 2, "H-02": 2, "H-03": 0, "SG-1": 2, "SG-2": 2}
    assert "not assessed" in brake("hazards").out


def test_link_and_unlink_take_keys(brake):
    brake("link", "FM-4", "H-03")
    brake("unlink", "FM-3", "SG-1")
    reached = {mode["keys"][0]: set(mode["hazards"]) for mode in answer(brake, "rollup")["modes"]}
    assert (reached["FM-4"], reached["FM-3"]) == ({"H-03"}, {"SG-2", "H-02"})


def test_merge_unmerge_and_move_row(brake):
    brake("merge", "Switch", "Control unit")
    assert items_by_key(brake)["FM-4"] == "Control unit"
    assert [merge["name"] for merge in answer(brake, "merges")["merges"]] == ["Switch"]
    brake("unmerge", "Switch")
    brake("move-row", "FM-2", "Actuator")
    assert [items_by_key(brake)[key] for key in ("FM-4", "FM-2")] == ["Switch", "Actuator"]


def test_put_writes_all_or_nothing(brake):
    good, bad = {"key": "FM-9", "item": "Cable", "mode": "Breaks"}, {"key": "FM-1", "severty": 3}
    Path("rows.json").write_text(json.dumps({"rows": [good, bad]}))
    assert "severty" in brake("put", "rows.json", status=1).err
    assert "FM-9" not in items_by_key(brake)
    Path("rows.json").write_text(json.dumps({"rows": [good]}))
    brake("put", "rows.json")
    assert items_by_key(brake)["FM-9"] == "Cable"


def test_import_lists_the_edits_that_it_overwrites_unless_they_are_kept(brake):
    brake("set-values", "FM-1", "probability=0.5")
    kept = answer(brake, "import", *HAZARDS, "--keep-edits")
    assert (kept["conflicts"], kept["overwritten"]) == ([], [])
    (lost,) = answer(brake, "import", *HAZARDS)["overwritten"]
    assert (lost["key"], lost["edited"], lost["inFile"]) == ("FM-1", "0.5", "0.001")
