"""The RDF forms of resources, derived from their fields."""
