"""Brings what an earlier version stored to the present format."""
