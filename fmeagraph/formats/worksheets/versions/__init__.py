"""New versions of files: which stored file they replace, and how their rows are merged."""
