import json
from pathlib import Path

import pytest

from support import COOLING

ODD = "Osa,Vika,Syy\nPump,Stops,Wear\n"


def test_from_the_error_to_a_saved_mapping(run):
    Path("a.csv").write_text(ODD)
    assert '--map "LABEL=mode"' in run("import", "a.csv", "-p", "p", status=1).err
    told = run(
        "import",
        "a.csv",
        "-p",
        "p",
        "--map",
        "Vika=mode",
        "--map",
        "Osa=item",
        "--save-mapping",
        "m.json",
    ).out
    assert "a.csv: 1 row under the header in row 1" in told
    assert "Osa = item; Vika = mode" in told
    assert 'Kept but not analysed: "Syy"' in told
    shown = run("rollup", "a.csv", "--mapping", "m.json", "--under", "Plant", "--format", "json")
    assert json.loads(shown.out)["modes"][0]["label"] == "Pump: Stops"


def test_a_dry_run_shows_the_changes(run):
    Path("a.csv").write_text("Item,Failure mode,S\nPump,Stops,7")
    run("import", "a.csv", "-p", "p")
    Path("a.csv").write_text("Item,Failure mode,S\nPump,Stops,9\nFan,Hums,2")
    told = run("import", "a.csv", "-p", "p", "--dry-run").out
    assert "1 added, 1 changed, 0 removed" in told
    assert "severity: 7 → 9" in told
    assert len(json.loads(run("worksheet", "-p", "p", "--format", "json").out)["rows"]) == 1


@pytest.mark.parametrize("command", ["export", "worksheet"])
@pytest.mark.parametrize("name", ["out.xlsx", "out.csv", "out.md"])
def test_what_is_written_gives_the_same_answer(run, command, name):
    run(command, *COOLING, "--form", "aiag-vda", "-o", name)
    tree = json.loads(run("fault-tree", name, "--top", "Reactor overheats", "--format", "json").out)
    assert tree["probability"] == pytest.approx(0.00329728024)


def test_a_template_overwrites_nothing(run):
    run("template", "--form", "mil", "-o", "new.xlsx")
    assert "exists" in run("template", "-o", "new.xlsx", status=1).err


def test_a_long_import_shows_progress(run):
    Path("a.csv").write_text("Failure mode\n" + "\n".join(f"Fault {n}" for n in range(10_000)))
    ran = run("import", "a.csv", "-p", "p", "--format", "json")
    assert "Linking: 10,000 rows" in ran.err
    assert json.loads(ran.out)["sheets"][0]["rows"] == 10_000


def test_output_is_checked_before_anything_is_stored(run):
    run("import", *COOLING, "-p", "p", "--save-mapping", "absent/m.json", status=1)
    assert not Path("test.db").exists()
    run("import", *COOLING, "-p", "p")
    assert "is a database" in run("rollup", "-p", "p", "--format=json", "-otest.db", status=1).err
