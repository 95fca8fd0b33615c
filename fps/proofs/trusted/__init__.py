"""All that a proof depends on. It follows docs/proofs.md, and imports nothing from the search."""
