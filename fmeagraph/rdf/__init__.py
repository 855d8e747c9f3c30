"""The RDF forms of resources, derived from their fields: out, in, and the vocabulary."""
