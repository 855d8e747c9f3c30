"""How our terms relate to those of other vocabularies."""

OTHER_PREFIXES = {
    "iof": "https://spec.industrialontologies.org/ontology/construct/",
    "ctu": "http://onto.fel.cvut.cz/ontologies/fta-fmea-application/",
}

# An FMEA speaks of kinds of failure, and IOF of events that happen. So those are matches, from
# which a reasoner concludes nothing, and no subclasses.
ALIGNMENT: dict[str, tuple[tuple[str, str], ...]] = {
    "Project": (("skos:closeMatch", "ctu:system"), ("skos:relatedMatch", "iof:EngineeredSystem")),
    "Item": (("skos:closeMatch", "ctu:component"), ("skos:narrowMatch", "iof:MaterialComponent")),
    "Function": (("skos:closeMatch", "ctu:function"), ("skos:closeMatch", "iof:RequiredFunction")),
    "Failure": (("skos:closeMatch", "ctu:fault-event"), ("skos:relatedMatch", "iof:FailureEvent")),
    "FailureMode": (
        ("skos:closeMatch", "ctu:failure-mode"),
        ("skos:closeMatch", "iof:FailureModeCode"),
    ),
    "Effect": (("skos:closeMatch", "iof:FailureEffect"),),
    "EndEffect": (
        ("skos:broadMatch", "iof:FailureEffect"),
        ("skos:relatedMatch", "ctu:fault-tree"),
    ),
    "HazardTable": (("rdfs:subClassOf", "prov:Entity"),),
    "Control": (("skos:closeMatch", "ctu:mitigation"),),
    "Action": (("skos:relatedMatch", "ctu:mitigation"),),
    "Worksheet": (("rdfs:subClassOf", "prov:Entity"),),
    "Row": (("rdfs:subClassOf", "prov:Entity"),),
    "Reuse": (("rdfs:subClassOf", "prov:Activity"),),
    "name": (("rdfs:subPropertyOf", "rdfs:label"),),
    "key": (("rdfs:subPropertyOf", "dcterms:identifier"),),
    "parent": (("rdfs:subPropertyOf", "dcterms:isPartOf"),),
    "worksheet": (("rdfs:subPropertyOf", "dcterms:isPartOf"),),
    "file": (("skos:closeMatch", "dcterms:source"),),
    "title": (("skos:closeMatch", "dcterms:title"),),
    "author": (("skos:closeMatch", "dcterms:creator"),),
    "function": (
        ("skos:relatedMatch", "ctu:has-function"),
        ("skos:relatedMatch", "iof:hasFunction"),
    ),
    "mode": (("skos:relatedMatch", "ctu:has-failure-mode"),),
    "leadsTo": (("skos:closeMatch", "ctu:has-effect"),),
    "linkedMode": (("skos:relatedMatch", "skos:exactMatch"),),
}
