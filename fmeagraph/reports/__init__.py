"""The FMEA report."""
