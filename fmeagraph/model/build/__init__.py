"""Builds the graph from rows: what is one thing and what is two, and what links to what."""
