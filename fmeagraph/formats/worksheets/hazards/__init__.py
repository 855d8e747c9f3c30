"""Hazard lists, HARAs and tables of safety goals."""
