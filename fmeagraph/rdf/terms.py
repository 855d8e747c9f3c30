"""The RDF terms of the model's classes and fields."""

from urllib.parse import quote

ONTOLOGY = "https://w3id.org/fmeagraph/ontology"
NAMESPACE = f"{ONTOLOGY}#"
PROJECTS = "https://w3id.org/fmeagraph/project/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
PROV = "http://www.w3.org/ns/prov#"
OWL = "http://www.w3.org/2002/07/owl#"

PREFIXES = {
    "dcterms": "http://purl.org/dc/terms/",
    "fmea": NAMESPACE,
    "owl": OWL,
    "prov": PROV,
    "rdf": RDF,
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "xsd": XSD,
}

# An export adds these, from rows and links: the classes that have each, its range, its meaning.
DERIVED = {
    "leadsTo": (
        ("FailureMode", "Effect", "Hazard"),
        "Failure",
        "A failure that this one brings about.",
    ),
    "endEffect": (("Effect",), "EndEffect", "The end effect that this is where it ends a chain."),
    "linkedMode": (
        ("Cause", "Effect"),
        "FailureMode",
        "The failure mode that an active link makes this.",
    ),
}


def project_base(name: str) -> str:
    """Return the IRI against which a project's ids resolve."""
    return f"{PROJECTS}{quote(name, safe='').replace('.', '%2E')}/"
