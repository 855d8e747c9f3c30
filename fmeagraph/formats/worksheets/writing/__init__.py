"""Writes a project back as worksheets."""
