"""Fault trees from the net, and the probabilities of their events."""
