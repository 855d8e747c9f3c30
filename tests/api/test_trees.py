import pytest

from fmeagraph.api import execute

from support import ROOT
from trees import gates, mef


def data(library, query, **variables):
    response = execute(library, query, variables)
    assert "errors" not in response, response
    return response["data"]


def test_an_open_psa_model_with_nothing_stored(library):
    text = mef(gates(Top=("and", "A", ("not", "B"))), A=0.1, B=0.2).content.decode()
    query = """query($text: String) { mefModel(files: [{name: "a.xml", text: $text}]) {
        faultTree(budget: {seconds: 5}) {
            probability coherent mef pdf pages { totalCount }
            cutSetsByOrder { nodes { order count } }
            overTime(hours: [1]) { nodes { probability } }
            impliedRows { nodes { name singlePoint failure { id } } }
            importance { nodes { name birnbaum rrw essential } }
        }
        whatIf(changes: [{failure: "B", probability: 0}]) { nodes { after { probability } } }
    } }"""
    model = data(library, query, text=text)["mefModel"]
    tree = model["faultTree"]
    assert (tree["probability"], tree["coherent"]) == (pytest.approx(0.08), False)
    assert tree["importance"]["nodes"][0] == {
        "name": "A",
        "birnbaum": 0.8,
        "rrw": None,
        "essential": True,
    }
    assert model["whatIf"]["nodes"] == [{"after": {"probability": 0.1}}]


def test_groups_are_declared_deleted_and_merged(library, cooling):
    def mutate(call):
        (result,) = data(library, f"mutation {{ {call} }}").values()
        return result

    where = 'project: "cooling", group: "Pump seizes"'
    made = mutate(
        f"declareGroup({where}, factors: [0.1], category: DESIGN) {{ id group {{ model category }} }}"
    )
    assert made["group"] == {"model": "BETA_FACTOR", "category": "DESIGN"}
    query = """{ project(name: "cooling") { faultTree(top: "Reactor overheats") {
        cutSets(first: 1) { nodes { probability events { nodes { name failure { id } } } } } } } }"""
    (first,) = data(library, query)["project"]["faultTree"]["cutSets"]["nodes"]
    assert first["events"]["nodes"] == [{"name": "Pump seizes (common cause)", "failure": None}]
    mutate(f'delete(project: "cooling", id: "{made["id"]}") {{ name }}')
    assert mutate(f"mergeGroup({where}) {{ label probability }}") == {
        "label": "Pump set: Pump seizes",
        "probability": 0.04,
    }


def test_the_check_of_an_imported_tree(library, cooling):
    library.import_files(ROOT / "examples" / "open-psa" / "cooling-tree.xml", project="cooling")
    query = '{ project(name: "cooling") { checkTree { missing { nodes { name } } } } }'
    assert data(library, query)["project"]["checkTree"]["missing"]["nodes"] == [
        {"name": "No 400 V output"}
    ]
