"""Algorithms on blocks, each written once for every ring. The tuning is here."""
