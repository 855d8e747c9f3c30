"""Typed entities, the rules that link them, and the failure net that results."""
