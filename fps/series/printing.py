"""A series as a sum of terms."""

from fps.kernels.block import Block
from fps.scalars.notation import Notation

SHORT_TERMS = 12


def terms_text(block: Block, shift: int, notation: Notation) -> list[str]:
    """Return the terms of z^shift * block; a short notation ends a long list with dots."""
    texts: list[str] = []
    for k, value in block.nonzero() if notation.short else block.terms():
        if notation.short and len(texts) == SHORT_TERMS:
            return [*texts, notation.dots]
        texts.append(notation.term(value, notation.power("z", k + shift)))
    return texts
