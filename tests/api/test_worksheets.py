import base64

import pytest

import fmeagraph
from fmeagraph.api import execute

FILES = '[{name: "a.csv", text: "Osa,Vika,Severity\\nPump,Stops,II"}]'
OPTIONS = '{columns: [{column: "Vika", field: "mode"}], under: "Plant"}'
REPORT = """{
    changed sheets { nodes { headerRow columns { nodes { letter field analysed } } } }
    project { rows { nodes { severity item { path } } } }
}"""


def test_a_preview_tells_what_the_import_does(library):
    arguments = f'(project: "p", files: {FILES}, options: {OPTIONS}) {REPORT}'
    preview = execute(library, f"{{ report: previewImport{arguments} }}")
    assert library.project_names() == []
    stored = execute(library, f"mutation {{ report: importFiles{arguments} }}")
    assert stored == preview | {"extensions": {"revisions": {"p": 1}}}
    report = preview["data"]["report"]
    assert report["project"]["rows"]["nodes"] == [{"severity": "II", "item": {"path": "Plant > a"}}]
    assert report["sheets"]["nodes"][0]["columns"]["nodes"][:2] == [
        {"letter": "A", "field": None, "analysed": False},
        {"letter": "B", "field": "mode", "analysed": True},
    ]


def test_a_preview_lists_the_changes(library):
    arguments = f'project: "p", files: {FILES}, options: {OPTIONS}'
    execute(library, f"mutation {{ importFiles({arguments}) {{ changed }} }}")
    query = f"""{{ previewImport(project: "p", files: {FILES.replace("II", "I")}) {{
        changes {{ nodes {{ kind cells {{ nodes {{ field before after }} }} }} }}
    }} }}"""
    assert execute(library, query)["data"]["previewImport"]["changes"]["nodes"] == [
        {
            "kind": "CHANGED",
            "cells": {"nodes": [{"field": "severity", "before": "II", "after": "I"}]},
        }
    ]


def test_files_are_given_back(library, cooling):
    data = execute(
        library,
        """{ template(format: CSV) { text mediaType }
             project(name: "cooling") { worksheetFile(form: MIL) { base64 text } } }""",
    )["data"]
    assert data["template"]["text"].startswith("Parent item,Item,")
    content = base64.b64decode(data["project"]["worksheetFile"]["base64"])
    again = fmeagraph.load(fmeagraph.Upload("a.xlsx", content))
    assert again.fault_tree("Reactor overheats").probability == pytest.approx(0.00329728024)
