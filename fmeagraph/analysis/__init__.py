"""Plain functions over the failure net. They return data, and never print or store."""
