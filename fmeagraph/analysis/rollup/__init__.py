"""What each failure reaches: end effects, severity, paths and single points."""
