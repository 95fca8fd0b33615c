"""A series as a sum of terms."""

from collections.abc import Iterator

from fps.kernels.block import Block
from fps.scalars.notation import Notation
from fps.scalars.number import Scalar

SHORT_TERMS = 12


def _nonzero(block: Block, whole_block: bool) -> Iterator[tuple[int, Scalar]]:
    if whole_block:
        return iter(block.terms())
    return ((k, value) for k in range(len(block)) if (value := block[k]))


def terms_text(block: Block, shift: int, notation: Notation) -> list[str]:
    """Return the terms of z^shift * block; a short notation ends a long list with dots."""
    texts: list[str] = []
    for k, value in _nonzero(block, not notation.short):
        if notation.short and len(texts) == SHORT_TERMS:
            return [*texts, notation.dots]
        texts.append(notation.term(value, notation.power("z", k + shift)))
    return texts
