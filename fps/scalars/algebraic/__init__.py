"""Algebraic numbers, the fields that hold them, and their written forms."""
