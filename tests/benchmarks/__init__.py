"""Races against other tools, and a scaling table: `python -m tests.benchmarks --help`."""
