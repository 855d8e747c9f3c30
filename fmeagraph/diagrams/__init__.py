"""Graphviz drawings of a project."""
