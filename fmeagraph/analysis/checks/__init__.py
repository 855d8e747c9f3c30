"""The findings: what an engineer should look at."""
