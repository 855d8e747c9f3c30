"""The editor, with a file for each thing that it edits."""
