"""Copies of past FMEAs: making them, and keeping them in step with their origins."""
