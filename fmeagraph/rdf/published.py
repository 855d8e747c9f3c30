"""The files that define our terms."""

from enum import StrEnum

from ..model.errors import FmeaError


class OntologyFile(StrEnum):
    """The OWL ontology and the SHACL shapes, both in Turtle, and the JSON-LD context."""

    OWL = "owl"
    SHAPES = "shapes"
    CONTEXT = "context"


_NAMES = {"owl": "fmea.ttl", "shapes": "shapes.ttl", "context": "context.jsonld"}


def ontology_text(file: OntologyFile | str = "owl") -> str:
    """Return the ontology, the shapes or the context."""
    from importlib.resources import files

    if file not in _NAMES:
        raise FmeaError(f'There is no file "{file}". Choose from {", ".join(_NAMES)}.')
    return files("fmeagraph.ontology").joinpath(_NAMES[file]).read_text("utf-8")
