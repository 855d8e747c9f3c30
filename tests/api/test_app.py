import pytest
from fastapi.testclient import TestClient

from fmeagraph.api import create_app

DELETE = 'mutation { deleteProject(name: "cooling") }'


@pytest.fixture
def client(library, cooling):
    return TestClient(create_app(library), base_url="http://localhost")


def test_a_browser_is_told_how_to_start(client):
    assert "POST GraphQL to /graphql" in client.get("/").text == client.get("/graphql").text


def test_another_sites_page_cannot_write(client, library):
    responses = [
        client.post("/graphql", json={"query": DELETE}, headers={"Host": "site.example"}),
        client.get("/graphql", params={"query": DELETE}),
        client.post("/graphql", content=f'{{"query": {DELETE!r}}}'.replace('"c', '\\"c')),
        client.post("/graphql", data={"query": DELETE}),
    ]
    assert [response.status_code for response in responses] == [400] * 4
    assert library.project_names() == ["cooling"]
    client.post("/graphql", json={"query": DELETE})
    assert library.project_names() == []
