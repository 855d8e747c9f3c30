import json

import rdflib
from rdflib.compare import isomorphic
from rdflib.namespace import OWL, RDF

import fmeagraph
from fmeagraph.rdf import vocabulary
from fmeagraph.rdf.vocabulary import FMEA

from support import ROOT, UNDERPASS, csv_file


def parsed(opened):
    return rdflib.Graph().parse(data=opened.to_turtle(), format="turtle")


def test_sparql_walks_from_a_root_cause_to_its_end_effect(cooling):
    found = parsed(cooling).query("""
        PREFIX fmea: <https://w3id.org/fmeagraph/ontology#>
        SELECT DISTINCT ?name WHERE {
            ?cause a fmea:Cause ; fmea:name "Impeller worn" ;
                (fmea:leadsTo | fmea:linkedMode)+ / fmea:endEffect / fmea:name ?name
        }
    """)
    assert [str(name) for (name,) in found] == ["Batch takes longer"]


def test_texts_and_numbers_survive_exactly():
    text = 'a """ \\ <b> .\n@prefix 泵"'
    rows = [["Item", "Failure mode", "Probability"], ["Pump", text, "0.12345678901234566"]]
    triples = parsed(fmeagraph.load(csv_file(rows)))
    mode = triples.value(predicate=RDF.type, object=FMEA.FailureMode)
    assert str(triples.value(mode, FMEA.name)) == text
    assert [p.toPython() for p in triples.objects(None, FMEA.probability)] == [0.12345678901234566]


def test_the_ontology_defines_every_term_that_an_export_uses():
    ontology = rdflib.Graph().parse(ROOT / "ontology" / "fmea.ttl")
    triples = parsed(fmeagraph.load(*UNDERPASS))
    for kind in set(triples.objects(None, RDF.type)):
        assert (kind, RDF.type, OWL.Class) in ontology
    for predicate in set(triples.predicates()) - {RDF.type, RDF.first, RDF.rest}:
        assert ontology.value(predicate, RDF.type) in (OWL.ObjectProperty, OWL.DatatypeProperty)


def test_the_shipped_ontology_and_context_are_current():
    """Run `make generated` after a change to the model."""
    assert isomorphic(rdflib.Graph().parse(ROOT / "ontology" / "fmea.ttl"), vocabulary.ontology())
    assert json.loads((ROOT / "ontology" / "context.jsonld").read_bytes()) == vocabulary.context()
    assert fmeagraph.ontology_text("shapes") == vocabulary.shapes()
