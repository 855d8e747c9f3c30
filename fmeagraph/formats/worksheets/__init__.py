"""Reads worksheet files: file, then grid of cells, then columns, then statements."""
