"""Models and populations from CSV, TSV, whitespace text and xlsx files.

Bytes become a `Grid` of texts (`source`, `text`, `workbook`). A grid is then read as a table by
age (`table`), a matrix (`matrix`) or a vector (`vector`).
"""

from leslie.files.entry import load, read, read_population
from leslie.files.options import Options
from leslie.files.reading import Reading

__all__ = ["Options", "Reading", "load", "read", "read_population"]
