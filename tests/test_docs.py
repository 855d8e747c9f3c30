"""Runs what the documentation shows, and looks for what it leaves out."""

import re
import shlex
import shutil
import sys

import pytest
import typer

import fmeagraph
from fmeagraph.api import execute
from fmeagraph.api.mutations import Mutation
from fmeagraph.cli import app, main

from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "examples" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pages_with(language):
    found = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", found, ids=[str(p.relative_to(ROOT)) for p in found])


@pytest.fixture
def _in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("sh")
@pytest.mark.usefixtures("_in_a_copy")
def test_commands_run(page, monkeypatch):
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        monkeypatch.setattr(sys, "argv", shlex.split(line))
        with pytest.raises(SystemExit) as ended:
            main()
        assert ended.value.code == 0, line


@pages_with("python")
@pytest.mark.usefixtures("_in_a_copy")
def test_python_runs_and_its_assertions_hold(page):
    source = "".join(blocks(page, "python"))
    assert "assert " in source
    exec(source, {})


@pages_with("graphql")
def test_graphql_runs(page, library, cooling):
    for query in blocks(page, "graphql"):
        assert "errors" not in execute(library, query)


def test_links_lead_to_files():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")([^)"#]+)', page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_every_command_and_option_is_documented():
    text = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    for name, command in typer.main.get_command(app).commands.items():
        assert f"`{name}" in text
        for option in command.params:
            assert option.param_type_name == "argument" or option.opts[0] in text, option.opts


def test_every_finding_is_documented():
    source = "".join(it.read_text("utf-8") for it in (ROOT / "fmeagraph").glob("analysis/**/*.py"))
    text = (ROOT / "docs" / "checks.md").read_text("utf-8")
    for it in fmeagraph.check_codes().values():
        assert f"| `{it.code}` | {it.level} | {it.meaning} |" in text
        assert f'"{it.code}"' in source


def test_every_public_name_has_a_docstring():
    for name in fmeagraph.__all__:
        public = getattr(fmeagraph, name)
        assert not (public.__doc__ or f"{name}(").startswith(f"{name}("), name


@pytest.mark.usefixtures("_in_a_copy")
def test_the_walk_through_does_what_it_says(monkeypatch, library):
    test_commands_run(ROOT / "docs" / "reuse.md", monkeypatch)
    booster = library.project("booster")
    assert all(item.parent for item in booster.items()[1:])
    assert [
        (it.mode.name, it.origin_severity, it.severity, it.to_review) for it in booster.copies()
    ] == [
        ("Head too low", "5", 6, True),
        ("Pump stops", "10", 9, False),
    ]
    assert [row.occurrence for row in booster.rows() if row.cause == "Impeller worn"] == [6]


@pytest.mark.usefixtures("_in_a_copy")
def test_the_tutorial_s_figures_hold(monkeypatch, library):
    test_commands_run(page := ROOT / "docs" / "tutorial.md", monkeypatch)
    for revision, breaker in ((1, 0.002), (2, 0.0002)):
        expected = 1 - (1 - breaker) * (1 - 0.03 * 0.04) * (1 - 0.0001)
        tree = library.project("cooling", revision).fault_tree("Reactor overheats")
        assert tree.probability == pytest.approx(expected)
        assert f"**{expected:.2g}**" in page.read_text("utf-8")


def test_commands_and_mutations_have_the_names_of_python_s_methods():
    python = {
        *dir(fmeagraph.Project),
        *dir(fmeagraph.Library),
        *dir(fmeagraph.Editor),
        *fmeagraph.__all__,
    }
    # These write files, or stand for several methods.
    own = {
        "import",
        "worksheet",
        "export",
        "diagram",
        "report",
        "suggest",
        "projects",
        "delete-group",
        "set-values",
        "put",
        "dismiss-notices",
        "ontology",
        "query",
        "serve",
    }
    commands = set(typer.main.get_command(app).commands) - own
    assert {it.replace("-", "_") for it in commands} <= python
    assert {it.python_name for it in Mutation.__strawberry_definition__.fields} <= python
