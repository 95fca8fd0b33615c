"""Stage 2: the part of a grid that holds one model, as a table by age or as a square."""
