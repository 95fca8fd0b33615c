"""A block for each ring. Importing a file here enters its ring in `block.RINGS`."""
