"""Projects in SQL: one JSON-LD document for each resource, and a log of revisions."""
