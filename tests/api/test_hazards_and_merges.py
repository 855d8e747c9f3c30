import pytest

from fmeagraph.api import execute

from support import HAZARDS


@pytest.fixture
def brake(library):
    return library.import_files(*HAZARDS, project="brake").project


def data(library, query):
    answer = execute(library, query)
    assert "errors" not in answer, answer
    (value,) = answer["data"].values()
    return value


def mutate(library, name, arguments, fields):
    return data(library, f'mutation {{ {name}(project: "brake", {arguments}) {{ {fields} }} }}')


def test_a_row_is_found_by_key_and_reaches_its_hazards(library, brake):
    query = '{ project(name: "brake") { row(name: "FM-1") { mode { asil hazards { nodes { key } } } } } }'
    mode = data(library, query)["row"]["mode"]
    assert (mode["asil"], {node["key"] for node in mode["hazards"]["nodes"]}) == (
        "C",
        {"SG-1", "H-01"},
    )


def test_records_are_put_by_key(library, brake):
    mutate(library, "putItems", 'items: [{key: "P-7", name: "Cable"}]', "totalCount")
    mutate(
        library, "putHazards", 'hazards: [{key: "H-04", name: "Fire", severity: 10}]', "totalCount"
    )
    row = 'rows: [{key: "FM-5", item: "P-7", mode: "Shorts", effect: "Leads to H-04"}]'
    rows = mutate(library, "putRows", row, "nodes { item { name } rolledUpSeverity }")
    assert rows["nodes"] == [{"item": {"name": "Cable"}, "rolledUpSeverity": 10}]


def test_merge_unmerge_and_move_row(library, brake):
    switch, unit = brake.item("Switch").id, brake.item("Control unit").id
    merge = mutate(library, "merge", f'id: "{switch}", into: "{unit}"', "id")["id"]
    assert library.project("brake").row("FM-4").item == "Control unit"
    assert mutate(library, "unmerge", f'id: "{merge}"', "merges { totalCount }")["merges"] == {
        "totalCount": 0
    }
    moved = mutate(
        library, "moveRow", f'id: "{brake.row("FM-2").id}", item: "{switch}"', "item { name }"
    )
    assert moved == {"item": {"name": "Switch"}}


def test_a_citation_is_rejected(library, brake):
    ends = f'lower: "{brake.failure("FM-3").id}", upper: "{brake.failure("SG-1").id}"'
    assert mutate(library, "decideCitation", f"{ends}, holds: false", "status") == {
        "status": "REJECTED"
    }
    assert library.project("brake").fault_tree("H-01").probability == pytest.approx(0.001)


def test_an_import_that_keeps_edits_lists_its_conflicts(library):
    def imported(severity):
        file = f'{{name: "a.csv", text: "ID,Item,Failure mode,Severity\\nF-1,Fan,Hums,{severity}"}}'
        return mutate(
            library,
            "importFiles",
            f"files: [{file}], keepEdits: true",
            "conflicts { nodes { edited inFile } }",
        )

    imported(2)
    with library.edit("brake") as edit:
        edit.set_ratings(library.project("brake").row("F-1").id, severity=3)
    assert imported(4)["conflicts"]["nodes"] == [{"edited": "3", "inFile": "4"}]
