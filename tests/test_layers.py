import ast
from importlib.util import resolve_name

import pytest

from support import ROOT

# Each folder may import those before it.
LAYERS = [
    "model",
    "faulttree",
    "matching",
    "analysis",
    "mef",
    "rdf",
    "sparql",
    "search",
    "reuse",
    "store",
    "diagrams",
    "reports",
    "worksheets",
    "",
    "cli",
]


def layer(module):
    folder = [*module.split("."), ""][1]
    return len(LAYERS) if folder == "api" else LAYERS.index(folder if folder in LAYERS else "")


@pytest.mark.parametrize("folder", [folder for folder in LAYERS if folder])
def test_imports_point_down(folder):
    for path in (ROOT / "fmeagraph" / folder).rglob("*.py"):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_bytes())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            if isinstance(node, ast.ImportFrom):
                names = [resolve_name("." * node.level + (node.module or ""), package)]
            for name in names:
                assert not name.startswith("fmeagraph") or layer(name) <= layer(package), path
