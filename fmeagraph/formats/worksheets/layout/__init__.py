"""Finds the FMEA tables in a grid, and decides what each column holds."""
