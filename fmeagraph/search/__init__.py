"""The search index of all projects, and what past FMEAs suggest. `store` keeps the index."""
