"""The kinds of number: rational, symbolic, algebraic and enclosure."""
