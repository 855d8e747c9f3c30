"""The example worksheets. Installed as `fmeagraph.examples`."""
