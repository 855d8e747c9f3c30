"""A project as an rdflib graph, and as Turtle."""

import io
import json
from importlib.resources import files
from typing import Any

import rdflib
from rdflib.namespace import XSD
from rdflib.plugins.serializers.turtle import TurtleSerializer

from ..model.graph import Graph
from .documents import to_document
from .terms import NAMESPACE, project_base

FMEA = rdflib.Namespace(NAMESPACE)


def rdf_graph(graph: Graph) -> rdflib.Graph:
    """Return the stored resources, with the edges that the rows' effects state."""
    shipped = files("fmeagraph.ontology").joinpath("context.jsonld").read_text("utf-8")
    base = project_base(graph.project.name)
    document = json.loads(shipped) | {"@graph": list(map(to_document, graph.entities.values()))}
    triples = rdflib.Graph(bind_namespaces="core")
    triples.parse(data=document, format="json-ld", base=base)

    own = rdflib.Namespace(base)
    for start, ends in graph.effect_steps.items():
        for end in ends:
            triples.add((own[start], FMEA.leadsTo, own[end]))
    for effect in graph.chain_ends:
        if end_effect := graph.end_effect_of(effect):
            triples.add((own[effect], FMEA.endEffect, own[end_effect.id]))
    for source, mode in graph.linked.items():
        triples.add((own[source], FMEA.linkedMode, own[mode]))
    triples.bind("fmea", FMEA)
    triples.bind("", own)
    return triples


class _ExactSerializer(TurtleSerializer):
    """rdflib's own serialiser rounds a double to seven digits."""

    def label(self, node: Any, position: int) -> str:
        if isinstance(node, rdflib.Literal) and node.datatype == XSD.double:
            digits = repr(float(node))
            return digits if "e" in digits else f"{digits}e0"
        return super().label(node, position)


def to_turtle(triples: rdflib.Graph) -> str:
    stream = io.BytesIO()
    _ExactSerializer(triples).serialize(stream, encoding="utf-8")
    return stream.getvalue().decode().strip() + "\n"
