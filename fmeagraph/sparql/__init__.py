"""Read-only SPARQL 1.1, answered by a worker process that can be ended at the time limit."""
