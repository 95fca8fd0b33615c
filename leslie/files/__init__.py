"""Models and populations from text files, workbooks and data frames, in five stages.

1. `cells`: bytes become a `Grid` of texts.
2. `regions`: a range and a group narrow the grid, and a table or a square is found in it.
3. `roles`: each column of a table gets a meaning, from its title and its numbers.
4. `building`: a table or a square becomes a model.
5. `checks`: a model that is suspect gets warnings.

`entry` runs them. Doubt is a warning, a contradiction is a `ModelError`, and both name the option
that settles them. All stages share `options`, `grid`, and how `numerals`, `ages` and `titles` are
spelled.
"""

from leslie.files.building import Reading
from leslie.files.entry import Reader, load, read
from leslie.files.options import Options

__all__ = ["Options", "Reader", "Reading", "load", "read"]
