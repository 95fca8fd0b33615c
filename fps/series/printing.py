"""A series as a sum of terms, and the texts of values that describe one."""

from abc import abstractmethod

from fps.kernels.block import Block
from fps.scalars.notation import Notation
from fps.support.classes import Abstract

SHORT_TERMS = 12


def terms_text(block: Block, shift: int, notation: Notation) -> list[str]:
    """Return the terms of z^shift * block; a short notation ends a long list with dots."""
    texts: list[str] = []
    for k, value in block.nonzero() if notation.short else block.terms():
        if notation.short and len(texts) == SHORT_TERMS:
            return [*texts, notation.dots]
        texts.append(notation.term(value, notation.power("z", k + shift)))
    return texts


class Written(metaclass=Abstract):
    """A value whose `repr`, `str` and LaTeX are one text in three notations."""

    __slots__ = ()

    @abstractmethod
    def _text(self, notation: Notation) -> str: ...

    def __repr__(self) -> str:
        return self._text(Notation(short=True))

    def __str__(self) -> str:
        return self._text(Notation())

    def _repr_latex_(self) -> str:
        return f"${self._text(Notation(short=True, latex=True))}$"
