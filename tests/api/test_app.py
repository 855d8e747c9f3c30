"""Access, limits, downloads and subscriptions."""

import asyncio
import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

import gql
import gql.dsl
import pytest
from fastapi.testclient import TestClient
from gql.transport.exceptions import TransportQueryError
from gql.transport.httpx import HTTPXTransport
from gql.transport.websockets import WebsocketsTransport
from starlette.websockets import WebSocketDisconnect

import fmeagraph
from fmeagraph import Project
from fmeagraph.api import Limits, create_app
from fmeagraph.api.schema import schema

from servers import serving
from support import DOOR, shared, sheet

DELETE = 'mutation { deleteProject(name: "cooling") }'
NAMES = "{ projects { nodes { name } } }"
ROUTES = [
    "/graphql", "/graphql?query=%7B__typename%7D", "/sparql", "/sparql?query=ASK%7B%7D", "/ontology", "/ontology/shapes",
    "/ontology/context", "/library.trig", "/template.csv", "/projects/cooling/net.svg", "/projects/cooling/export.csv",
]  # fmt: skip


def client_of(library, token=None, **limits):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return TestClient(
        create_app(library, Limits(**limits)), base_url="http://localhost", headers=headers
    )


@pytest.fixture
def client(library, cooling):
    return client_of(library)


def ask(client, query):
    return client.post("/graphql", json={"query": query}).json()


def code(answer):
    return answer["errors"][0]["extensions"]["code"]


def test_a_browser_is_told_how_to_start(client):
    assert "POST GraphQL to /graphql" in client.get("/graphql").text
    assert "workbench/main.js" in client.get("/").text
    assert client.get("/workbench/main.js").headers["content-type"].startswith("text/javascript")
    assert client.get("/workbench/..%2Fapp.py").status_code == 404


def test_another_sites_page_can_neither_write_nor_read(client, library):
    responses = [
        client.post("/graphql", json={"query": DELETE}, headers={"Host": "site.example"}),
        client.post(
            "/graphql", json={"query": DELETE}, headers={"Origin": "http://localhost:3000"}
        ),
        client.post("/graphql", json={"query": DELETE}, headers={"Origin": "null"}),
        client.get("/projects/cooling/net.svg", headers={"Sec-Fetch-Site": "cross-site"}),
        client.get("/graphql", params={"query": DELETE}),
        client.post("/graphql", content=f'{{"query": {DELETE!r}}}'.replace('"c', '\\"c')),
        client.post("/graphql", data={"query": DELETE}),
    ]
    assert [response.status_code for response in responses] == [403] * 4 + [400] * 3
    with (
        pytest.raises(WebSocketDisconnect),
        socket_of(client, headers={"Origin": "http://site.example"}),
    ):
        pass
    assert library.project_names() == ["cooling"]
    client.post("/graphql", json={"query": DELETE}, headers={"Origin": "http://localhost"})
    assert library.project_names() == []


def socket_of(client, **options):
    return client.websocket_connect("ws://localhost/graphql", ["graphql-transport-ws"], **options)


def subscribed(socket, token=None, arguments='(project: "cooling", after: 0)'):
    socket.send_json(
        {
            "type": "connection_init",
            "payload": {"Authorization": f"Bearer {token}"} if token else {},
        }
    )
    assert socket.receive_json()["type"] == "connection_ack"
    query = f"subscription {{ watch{arguments} {{ project revision {{ number author }} }} }}"
    socket.send_json({"type": "subscribe", "id": "1", "payload": {"query": query}})
    return socket.receive_json()["payload"]


def test_every_route_refuses_a_missing_wrong_or_revoked_token(client, library):
    good, revoked = library.create_token("good"), library.create_token("gone")
    library.revoke_token("gone")
    for token in (None, "fmea_wrong", revoked, good[:-1]):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        for path in [*ROUTES, "/absent"]:
            for method in ("GET", "POST"):
                response = client.request(method, path, headers=headers)
                assert (response.status_code, code(response.json())) == (401, "UNAUTHENTICATED")
        with pytest.raises(WebSocketDisconnect), socket_of(client) as socket:
            subscribed(socket, token)
    headers = {"Authorization": f"Bearer {good}", "Host": "fmea.example"}
    assert {client.get(path, headers=headers).status_code for path in ROUTES} == {200}
    assert [client.get(path).json() for path in ("/health", "/ready")] == [{"status": "ok"}] * 2
    library.revoke_token("good")
    assert client.get("/graphql").status_code == 401


@pytest.mark.sqlite_only
def test_a_token_is_not_stored(library, database):
    assert library.create_token("a")[5:].encode() not in Path(database).read_bytes()


def test_a_read_token_is_refused_every_mutation(library, cooling):
    client = client_of(library, library.create_token("reader"))
    values = {"String": '"cooling"', "ID": '"x"', "Float": "1", "ControlKind": "DETECTION", "WorksheetKind": "DESIGN",
              "[FileInput!]": '[{name: "a.ttl", text: $rdf}]', "[ID!]": '["x"]', "[RowInput!]": "[]", "[ItemInput!]": "[]", "[HazardInput!]": "[]", "[Float!]": "[0.1]"}  # fmt: skip
    extra = {"decideCitation": "holds: true", "setMissionTime": "hours: 1", "moveItem": "parent: null", "setFunction": "function: null", "setGate": "gate: null", "revert": "revision: 1", "setRatings": "severity: 1", "declareGroup": 'members: ["x"], name: "x"', "mergeGroup": 'members: ["x"]', "rejectGroup": 'members: ["x"]',
             "reuse": 'item: "Pump A", name: "C"', "createBaseline": "revision: 1"}  # fmt: skip
    for name, field in schema._schema.mutation_type.fields.items():
        needed = {
            key: str(it.type)[:-1] for key, it in field.args.items() if str(it.type).endswith("!")
        }
        needed = {
            key: it
            for key, it in needed.items()
            if it != "Boolean" and key not in ("model", *(["name"] * (name == "declareGroup")))
        }
        given = ", ".join(
            [*(f"{key}: {values.get(it, '{}')}" for key, it in needed.items()), extra.get(name, "")]
        )
        query = f"mutation{'($rdf: String)' * ('$rdf' in given)} {{ {name}({given}) {'{ __typename }' * ('String' not in str(field.type))} }}"
        answer = client.post(
            "/graphql", json={"query": query, "variables": {"rdf": cooling.to_turtle()}}
        ).json()
        assert code(answer) == "FORBIDDEN", (name, answer)
    assert ask(client, NAMES)["data"]["projects"]["nodes"] == [{"name": "cooling"}]
    assert (
        code(ask(client, 'mutation { setMissionTime(project: "cooling") { name } }')) == "BAD_INPUT"
    )


def test_a_token_for_one_project_learns_nothing_of_another(library, cooling):
    library.import_files(*DOOR, project="door")
    everyone = client_of(library, library.create_token("all"))
    assert "wax" in everyone.get("/sparql", params={"query": "SELECT * { ?s fmea:name ?o }"}).text
    client = client_of(
        library, token := library.create_token("Ann", write=True, projects=["cooling"])
    )
    door = library.project("door").iri
    texts = [
        *(client.get(path).text for path in ("/library.trig", "/projects/dor/export.csv")),
        *(client.get("/sparql", params={"query": it}).text for it in ("SELECT * { ?s ?p ?o }", f"SELECT * FROM <{door}> {{ ?s ?p ?o }}")),
        *(str(ask(client, it)) for it in (NAMES, "{ trig }", '{ search(text: "wax") { nodes { name project } } }',
            '{ suggestModes(item: "Door") { nodes { name sources { nodes { project } } } } }')),
    ]  # fmt: skip
    assert [it for it in texts if "wax" in it.lower() or "door" in it.lower()] == []
    assert client.get("/projects/door/export.csv").status_code == 404
    assert (
        code(ask(client, 'mutation { reuse(project: "cooling", origin: "door") { __typename } }'))
        == "NOT_FOUND"
    )
    assert (
        code(
            ask(
                client,
                '{ previewImport(project: "door", files: [{name: "a.csv", text: "Failure mode\\nA"}]) { changed } }',
            )
        )
        == "FORBIDDEN"
    )
    assert code(ask(client, 'mutation { createProject(name: "new") { name } }')) == "FORBIDDEN"
    with socket_of(client) as socket:
        assert code(subscribed(socket, token, '(project: "door", after: 0)')) == "NOT_FOUND"
    ask(client, 'mutation { createItem(project: "cooling", name: "Fan") { id } }')
    assert library.revisions("cooling")[-1].author == "Ann"


def test_a_subscription_tells_of_writes_until_its_token_is_revoked(client, library):
    token = library.create_token("watcher")
    with socket_of(client) as socket:
        assert subscribed(socket, token)["data"]["watch"]["revision"]["number"] == 1
        with fmeagraph.Library(author="Bo").edit("cooling") as edit:
            edit.create_item("Fan")
        assert socket.receive_json()["payload"]["data"]["watch"]["revision"] == {
            "number": 2,
            "author": "Bo",
        }
        library.revoke_token("watcher")
        assert code(socket.receive_json()["payload"]) == "UNAUTHENTICATED"


BOMB = (
    "{ ...f0 }"
    + "".join(f" fragment f{n} on Query {{ ...f{n + 1} ...f{n + 1} }}" for n in range(60))
    + " fragment f60 on Query { __typename }"
)
WALK = "rows { nodes { item { failureModes { nodes { " * 5 + "id" + " } } } } }" * 5


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("query", "limits", "message"),
    [
        ("{ project(name: \"cooling\") { item(name: \"Pump A\") { " + "parent { " * 40 + "id" + " }" * 43, {}, "30 levels"),
        ("{" + " ".join(f"a{n}: __typename" for n in range(201)) + "}", {}, "200 aliases"),
        ("{" + " __typename" * 4000 + "}", {}, "200 aliases"),
        (BOMB, {}, "5,000 fields"),
        ("{" + " a" * 30_000 + "}", {}, "20,000 tokens"),
        ("{ a" * 5000 + "}" * 5000, {}, "nested too deeply"),
        ('{ project(name: "cooling") { rows(first: 10001) { nodes { id } } } }', {}, "10,000"),
        (f'{{ project(name: "cooling") {{ {WALK} }} }}', {"nodes": 500}, "500 nodes"),
        (f'{{ project(name: "cooling") {{ {WALK} }} }}', {"seconds": 0.01}, "0.01 s"),
        ('{ project(name: "cooling") { faultTree(top: "Reactor overheats", budget: {nodes: 1000000000}) { probability } } }', {}, "budget"),
    ],
    ids=lambda it: it if isinstance(it, str) and len(it) < 20 else "",
)  # fmt: skip
def test_each_limit_refuses(library, cooling, query, limits, message):
    answer = ask(client_of(library, **limits), query)
    assert (code(answer), len(answer["errors"])) == ("TOO_LARGE", 1)
    assert message in answer["errors"][0]["message"]


@pytest.mark.sqlite_only
def test_the_time_limit_ends_an_analysis_and_is_not_remembered(library):
    library.import_files(shared("aralia", "edfpa14b.xml"), project="p")
    query = '{ project(name: "p") { failureModes(first: 1) { nodes { probability problem } } faultTree { probability } } }'
    assert (
        "took more than 0.05 s"
        in ask(client_of(library, seconds=0.05), query)["errors"][0]["message"]
    )
    assert "errors" not in ask(client_of(library), query)


@pytest.mark.sqlite_only
def test_a_large_or_odd_body_is_refused(library):
    client, headers = client_of(library, body=1000), {"Content-Type": "application/json"}
    for content in (b" " * 1001, iter([b" " * 600] * 2)):
        response = client.post("/graphql", content=content, headers=headers)
        assert (response.status_code, code(response.json())) == (413, "TOO_LARGE")
    for content in (
        b"[]",
        b"\xff",
        b'{"query": 1}',
        b'{"query": "{a}", "variables": 1}',
        b'{"query": "{"}',
        b'{"query": "{a}"}',
    ):
        assert code(client.post("/graphql", content=content, headers=headers).json()) == "BAD_QUERY"


@pytest.mark.sqlite_only
def test_errors_and_logs(client, library, database, caplog):
    assert database not in str(ask(client, '{ project(name: "x") { name } }'))
    with caplog.at_level(logging.INFO, "fmeagraph.requests"):
        client.get("/a%0Ab?secret=1")
    assert "GET '/a\\nb' 404" in caplog.text
    Path(database).write_text("Not a database. " * 100)
    responses = [client.get(path) for path in ("/ready", "/", "/health")]
    assert [it.status_code for it in responses] == [503, 503, 200]
    assert database not in responses[1].text


@pytest.mark.sqlite_only
def test_a_heavy_analysis_blocks_no_other_request(library, cooling, monkeypatch):
    started, release = threading.Event(), threading.Event()

    def heavy(_):
        started.set()
        assert release.wait(30)
        return []

    monkeypatch.setattr(Project, "common_causes", heavy)
    with client_of(library) as client, ThreadPoolExecutor() as pool:
        slow = pool.submit(
            ask, client, '{ project(name: "cooling") { commonCauses { totalCount } } }'
        )
        assert started.wait(30)
        assert "errors" not in ask(
            client, 'mutation { createItem(project: "cooling", name: "Fan") { id } }'
        )
        release.set()
        assert "errors" not in slow.result()


@pytest.mark.sqlite_only
def test_downloads(client, library):
    name = 'a/b "c"\r; پمپ'
    library.import_files(*DOOR, project=name)
    library.import_files(sheet("Item,Failure mode\nFan,Stalls"), project=name)
    top = "?top=Door looks poor and fails early"
    starts = {
        "export.xlsx?form=iec": b"PK", "export.ttl": b"@prefix", "export.jsonld": b"{", "export.rdf": b"<?xml", "export.md": b"##",
        "report.html": b"<!", "control-plan.xlsx": b"PK", "hierarchy.png": b"\x89PNG", "net.dot": b"digraph", "matrix.svg?level=1": b"<?xml",
        f"fault-tree.pdf{top}": b"%PDF", f"fault-tree.xml{top}": b"<?xml", f"fault-tree-pages.pdf{top}": b"%PDF",
    }  # fmt: skip
    for file, start in starts.items():
        response = client.get(f"/projects/{quote(name, safe='')}/{file}")
        assert response.content.startswith(start), (file, response.text[:200])
        assert "sandbox" in response.headers["content-security-policy"]
    old, new = (
        client.get(f"/projects/{quote(name, safe='')}/export.csv?revision={n}").text for n in (1, 2)
    )
    assert ("Stalls" in old, "Stalls" in new) == (False, True)
    bad = ["net.gif", "net.svg?tpo=x", "matrix.svg?level=x", "net.svg?revision=9"]
    assert [client.get(f"/projects/cooling/{it}").status_code for it in bad] == [404, 400, 400, 404]


def test_a_third_party_client_works_from_introspection(library, cooling):
    headers = {"Authorization": f"Bearer {library.create_token('gql', write=True)}"}

    async def first_notice(url):
        transport = WebsocketsTransport(
            url.replace("http", "ws") + "/graphql", init_payload=headers
        )
        async with gql.Client(transport=transport) as session:
            request = gql.gql(
                'subscription { watch(project: "cooling", after: 1) { revision { author } } }'
            )
            async for notice in session.subscribe(request):
                return notice["watch"]["revision"]
        return None

    with serving() as url:
        transport = HTTPXTransport(f"{url}/graphql", headers=headers, trust_env=False)
        with gql.Client(transport=transport, fetch_schema_from_transport=True) as session:
            types = gql.dsl.DSLSchema(session.client.schema)
            change = types.Mutation.createItem(
                project="cooling", name="Fan", expectedRevision=1
            ).select(types.Item.path)
            request = gql.dsl.dsl_gql(gql.dsl.DSLMutation(change))
            assert session.execute(request) == {"createItem": {"path": "Fan"}}
            with pytest.raises(TransportQueryError, match="CONFLICT"):
                session.execute(request)
        assert asyncio.run(first_notice(url)) == {"author": "gql"}
