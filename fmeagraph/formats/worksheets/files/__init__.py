"""Opens files as grids of texts. Nothing here knows what an FMEA is."""
