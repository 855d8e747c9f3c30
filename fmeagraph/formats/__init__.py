"""The file formats that projects are read from and written to."""
