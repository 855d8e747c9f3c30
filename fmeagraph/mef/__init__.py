"""Open-PSA Model Exchange Format (MEF) fault trees, read and written."""
