"""The OWL ontology and the JSON-LD context. `make generated` writes both from the model."""
