import json
import socket

import pytest
import rdflib
from fastapi.testclient import TestClient
from rdflib.compare import isomorphic
from SPARQLWrapper import GET, JSON, POST, POSTDIRECTLY, URLENCODED, SPARQLWrapper

from fmeagraph import FmeaError, TooLargeError, Upload
from fmeagraph.api import create_app, execute

from servers import serving
from support import COOLING, DOOR, ROOT

PROJECTS = "SELECT ?name %s { [] a fmea:Project ; fmea:name ?name } ORDER BY ?name"
WALK = """SELECT DISTINCT ?name { ?cause fmea:name "Impeller worn" ;
    (fmea:leadsTo | fmea:linkedMode)+ / fmea:endEffect / fmea:name ?name }"""


def names(result):
    return [row["name"] for row in result.rows()]


@pytest.fixture
def client(library, cooling):
    return TestClient(create_app(library), base_url="http://localhost")


def test_the_dataset_is_the_library_as_it_is_now(library, cooling):
    assert names(library.sparql(WALK)) == ["Batch takes longer"]
    door = library.import_files(*DOOR, project="door").project
    assert names(library.sparql(PROJECTS % "")) == ["cooling", "door"]
    assert names(library.sparql(PROJECTS % f"FROM <{door.iri}>")) == ["door"]
    assert names(library.sparql(PROJECTS % "", default_graphs=[cooling.iri])) == ["cooling"]
    assert names(door.sparql(PROJECTS % "")) == ["door"]
    graphs = library.sparql("SELECT ?name { GRAPH ?name { ?p a fmea:Project } } ORDER BY ?name")
    assert names(graphs) == [cooling.iri, door.iri]
    library.delete_project("door")
    with library.edit("cooling") as edit:
        edit.rename(cooling.failure("Batch takes longer").id, "Slow batch")
    assert names(library.sparql(PROJECTS % "")) == ["cooling"]
    assert names(library.sparql(WALK)) == ["Slow batch"]


def test_answers_agree_with_rdflibs_engine(library, cooling):
    query = """SELECT ?name (MAX(?s) AS ?worst) { ?row fmea:item/fmea:name ?name ; fmea:severity ?s }
        GROUP BY ?name ORDER BY ?name"""
    expected = [[str(it) for it in row] for row in cooling.to_rdf().query(query)]
    assert [[row["name"], row["worst"]] for row in library.sparql(query).rows()] == expected != []
    everything = library.sparql("CONSTRUCT WHERE { ?s ?p ?o }").text
    assert isomorphic(rdflib.Graph().parse(data=everything), cooling.to_rdf())
    assert (
        library.sparql("ASK { ?s a fmea:Row }").rows()
        == [{}]
        == library.sparql("SELECT * {}").rows()
    )


def test_the_limits_refuse_and_the_engine_goes_on(library, cooling):
    assert len(library.sparql("SELECT * { ?s ?p ?o } LIMIT 5", max_results=5).rows()) == 5
    for form in ("SELECT *", "CONSTRUCT { ?s ?p ?o }"):
        with pytest.raises(TooLargeError, match="more than 5 results"):
            library.sparql(form + " { ?s ?p ?o } LIMIT 6", max_results=5)
    endless = " . ".join(f"?s{n} ?p{n} ?o{n}" for n in range(6))
    with pytest.raises(TooLargeError, match="more than 0.3 s"):
        library.sparql(f"SELECT (COUNT(*) AS ?n) {{ {endless} }}", max_seconds=0.3)
    with pytest.raises(FmeaError):
        library.sparql("ASK " + "{" * 200_000 + "}" * 200_000, max_seconds=5)
    assert names(library.sparql(WALK)) == ["Batch takes longer"]


def test_a_query_cannot_make_us_open_anything(library, cooling, tmp_path):
    (tmp_path / "a.ttl").write_text("<x:a> <x:b> <x:c> .")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        for call in (f"SERVICE <{url}>", f"sErViCe SILENT<{url}>", "service:x", f"?a ?b 1SERVICE<{url}>",
                     f"#\rSERVICE <{url}>", f"BIND(<{url}> AS ?u) SERVICE?u"):  # fmt: skip
            with pytest.raises(FmeaError, match="SERVICE would call another host"):
                library.sparql(f"PREFIX : <{url}> SELECT * {{ {call} {{ ?s ?p ?o }} }}")
        with pytest.raises(FmeaError):
            library.sparql(f"ASK {{ \\u0053ERVICE <{url}> {{ ?s ?p ?o }} }}")
        for place in (url, (tmp_path / "a.ttl").as_uri()):
            assert library.sparql(f"SELECT * FROM <{place}> {{ ?s ?p ?o }}").rows() == []
            with pytest.raises(FmeaError, match="read-only"):
                library.sparql(f"LOAD <{place}>")
        with pytest.raises(BlockingIOError):
            listener.accept()
    harmless = "SELECT ?service ?from { ?from a fmea:Project BIND('service from' AS ?service) }"
    assert library.sparql(harmless).rows()[0]["service"] == "service from"


@pytest.mark.parametrize(
    ("accept", "query", "media_type"),
    [
        ("*/*", WALK, "application/sparql-results+json"),
        ("application/json", WALK, "application/sparql-results+json"),
        ("text/csv;q=0.5, application/sparql-results+xml", WALK, "application/sparql-results+xml"),
        ("*/*, text/tab-separated-values", WALK, "text/tab-separated-values"),
        ("*/*", "DESCRIBE ?e { ?e a fmea:EndEffect }", "text/turtle"),
        ("text/csv, application/ld+json", "DESCRIBE ?e { ?e a fmea:EndEffect }", "application/ld+json"),
    ],
)  # fmt: skip
def test_the_client_chooses_the_format(client, accept, query, media_type):
    response = client.get("/sparql", params={"query": query}, headers={"Accept": accept})
    assert response.headers["content-type"].partition(";")[0] == media_type
    assert "Batch takes longer" in response.text


def test_bad_requests_get_their_status(client, library):
    responses = [
        client.post("/sparql", data={"update": "DROP ALL"}),
        client.post("/sparql", content="DROP ALL", headers={"Content-Type": "application/sparql-update"}),
        client.post("/sparql", data={"query": "PREFIX a: <x:> DELETE WHERE { ?s ?p ?o }"}),
        client.get("/sparql", params={"query": "SELECT {"}),
        client.get("/sparql", params={"query": [WALK, WALK]}),
        client.get("/sparql", params={"query": WALK}, headers={"Accept": "text/turtle"}),
        client.get("/sparql", params={"query": "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"}),
    ]  # fmt: skip
    assert [it.status_code for it in responses] == [400, 400, 400, 400, 400, 406, 422]
    assert all("read-only" in it.text for it in responses[:3])
    assert library.project("cooling").revision == 1


def test_the_ontology_is_served(client):
    shipped = rdflib.Graph().parse(ROOT / "ontology" / "fmea.ttl")
    for accept in ("text/turtle", "application/ld+json", "application/rdf+xml"):
        text = client.get("/ontology", headers={"Accept": accept}).text
        assert isomorphic(rdflib.Graph().parse(data=text, format=accept), shipped)
    assert '<h2 id="FailureMode">' in client.get("/ontology", headers={"Accept": "text/html"}).text
    assert "sh:targetClass" in client.get("/ontology/shapes").text
    assert "severity" in client.get("/ontology/context").json()["@context"]


def test_a_real_client_gets_answers_from_a_real_server(cooling):
    with serving() as url:
        for method, body in ((GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)):
            client = SPARQLWrapper(f"{url}/sparql", returnFormat=JSON, defaultGraph=cooling.iri)
            client.setMethod(method)
            client.setRequestMethod(body)
            client.setQuery(WALK)
            [row] = client.queryAndConvert()["results"]["bindings"]
            assert row["name"]["value"] == "Batch takes longer"


def test_the_command_and_graphql(run, library, cooling):
    assert "Batch takes longer" in run("sparql", WALK, *COOLING).out
    assert run("sparql", "ASK { ?s a fmea:Reuse }", "-p", "cooling").out == "false\n"
    assert run("sparql", "SELECT ('=1+1' AS ?a) {}", "--format", "csv").out.split() == [
        "a",
        "'=1+1",
    ]
    answer = execute(library, "query($q: String!) { sparql(query: $q) }", {"q": WALK})
    assert len(json.loads(answer["data"]["sparql"])["results"]["bindings"]) == 1


def test_a_triple_that_projects_share_counts_once(library, cooling):
    door = library.import_files(*DOOR, project="door").project
    for opened in (cooling, door):
        notes = f"<{opened.iri}project> <x:by> <x:acme> . <x:acme> <x:in> 'DE' ."
        library.import_files(Upload("a.ttl", notes.encode()), project=opened.name)
    query = "SELECT (COUNT(*) AS ?name) { ?project <x:by> ?firm . ?firm <x:in> 'DE' }"
    assert names(library.sparql(query)) == ["2"]
    assert names(library.sparql(query, default_graphs=[door.iri, cooling.iri])) == ["2"]
    assert names(library.sparql(query, default_graphs=[door.iri, door.iri])) == ["1"]


def test_what_would_come_out_wrong_is_refused(library, cooling):
    with pytest.raises(FmeaError, match="subquery"):
        library.sparql("SELECT * { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s a fmea:Row } } }")
    assert (
        library.sparql(
            "SELECT * { GRAPH ?g { ?s fmea:name 'select' } { SELECT ?select {} } }"
        ).rows()
        == []
    )
    with pytest.raises(FmeaError, match="XML cannot hold"):
        library.sparql(r"SELECT ('a\u000Bb' AS ?a) {}", format="xml")
