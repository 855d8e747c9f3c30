import graphql

from fmeagraph.api import execute
from fmeagraph.api.schema import schema

from support import ROOT, UNDERPASS

SHIPPED = (ROOT / "api" / "schema.graphql").read_text("utf-8")
TYPES = {
    name: kind
    for name, kind in graphql.build_schema(SHIPPED).type_map.items()
    if not name.startswith("__")
}


def test_the_shipped_schema_is_current():
    """Run `make generated` after a change to the schema."""
    assert SHIPPED.strip() == schema.as_str().strip()


def test_everything_is_described():
    described = dict(TYPES)
    for name, kind in TYPES.items():
        for key, part in (getattr(kind, "fields", {}) | getattr(kind, "values", {})).items():
            described[f"{name}.{key}"] = part
            described |= {f"{name}.{key}({a})": it for a, it in getattr(part, "args", {}).items()}
    assert [name for name, it in described.items() if not it.description] == []


def test_every_list_is_a_connection():
    for name, kind in TYPES.items():
        for key, field in kind.fields.items() if graphql.is_object_type(kind) else ():
            if graphql.is_list_type(graphql.get_nullable_type(field.type)):
                assert (key, set(kind.fields)) == ("nodes", {"nodes", "totalCount", "pageInfo"}), (
                    name
                )


def test_every_field_resolves(library):
    """Ask for all fields that need no argument, going into each type once on a branch."""

    def selection(kind, depth):
        fields = []
        for key, field in kind.fields.items():
            inner = graphql.get_named_type(field.type)
            needs = any(map(graphql.is_required_argument, field.args.values()))
            if (
                needs
                or key in ("png", "pdf", "pages", "checkTree", "controlPlanFile")
                or (kind.name, key) == ("Project", "faultTree")
            ):
                continue
            if graphql.is_leaf_type(inner):
                fields.append(key)
            elif depth or key == "nodes":
                deeper = depth if key in ("nodes", "faultTree") else depth - 1
                page = "(first: 2)" if "first" in field.args else ""
                fields.append(f"{key}{page} {{ {selection(inner, deeper)} }}")
        return " ".join(fields)

    library.import_files(*UNDERPASS, project="u")
    response = execute(library, f'{{ project(name: "u") {{ {selection(TYPES["Project"], 2)} }} }}')
    assert "errors" not in response
    assert response["data"]["project"]["endEffects"]["nodes"][0]["faultTree"]["cutSets"]["nodes"]


def test_a_query_is_judged_the_same_each_time(library, cooling):
    good, bad = "{ projects { nodes { name } } }", "{ projects { nodes { name colour } } }"
    for _ in range(2):
        assert execute(library, good) == {"data": {"projects": {"nodes": [{"name": "cooling"}]}}}
        assert "colour" in execute(library, bad)["errors"][0]["message"]
