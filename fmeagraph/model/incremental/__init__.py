"""Works out the next state of a project from the one before, at the cost of what changed."""
