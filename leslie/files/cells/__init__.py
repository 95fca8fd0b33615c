"""Stage 1: from a path, an open file or a data frame to a grid of texts."""
