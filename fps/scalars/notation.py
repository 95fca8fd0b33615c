"""Numbers and sums of terms as plain text or LaTeX."""

import re
from abc import abstractmethod
from collections.abc import Iterable
from itertools import islice
from typing import SupportsIndex

from fps.scalars.number import Expression, Number, Scalar, to_expression
from fps.support.classes import Abstract
from fps.support.text import integer_text

SHORT_TERMS = 12
Monomial = tuple[tuple[str, int], ...]  # names and their exponents
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma
tau phi chi psi omega""".split()


class Notation:
    """`short` elides long numbers; `latex` chooses the markup."""

    def __init__(self, short: bool = False, latex: bool = False) -> None:
        self.short, self.latex = short, latex

    @property
    def dots(self) -> str:
        return r"\cdots" if self.latex else "..."

    def number(self, value: Scalar) -> str:
        if isinstance(value, Number):
            return value._text(self.short, self.latex)
        return self.term(value, "")

    def integer(self, value: SupportsIndex) -> str:
        text = integer_text(value, self.short)
        if self.latex:
            return re.sub(r"<(.*)>", r"\\text{ (\1)}", text).replace("...", r"\ldots ")
        return text

    def symbol(self, name: str) -> str:
        if not self.latex:
            return name
        # Only a name without underscores gets an index, so that no two names look alike.
        stem = name if "_" in name else name.rstrip("0123456789")
        index, text = name[len(stem) :], stem.replace("_", r"\_")
        letter = f"\\{stem}" if stem in _GREEK else text if len(text) < 2 else rf"\mathit{{{text}}}"
        return f"{letter}_{{{index}}}" if index else letter

    def power(self, base: str, exponent: int) -> str:
        if exponent in (0, 1):
            return base * exponent
        text = self.integer(exponent)
        return f"{base}^{{{text}}}" if self.latex else f"{base}^{text}"

    def product(self, factors: Iterable[str]) -> str:
        return (" " if self.latex else "*").join(filter(None, factors))

    def bracket(self, text: str, operators: tuple[str, ...] = (" + ", " - ")) -> str:
        """Enclose a text that holds any of the operators."""
        if not any(operator in text for operator in operators):
            return text
        return rf"\left({text}\right)" if self.latex else f"({text})"

    def fraction(self, top: str, bottom: str) -> str:
        if bottom == "1":
            return top
        if self.latex:
            return rf"\frac{{{top}}}{{{bottom}}}"
        return f"{self.bracket(top, (' + ', ' - ', '/'))}/{self.bracket(bottom, (' ', '*', '/'))}"

    def term(self, value: Scalar, monomial: str) -> str:
        """Return the product of a number and a monomial, with any minus sign in front."""
        if isinstance(value, Number):
            text = self.number(value)
            if not monomial:
                return text
            negative = text.startswith("-") and not self.number(-value).startswith("-")
            factor = self.bracket(self.number(-value) if negative else text, (" + ", " - ", "/"))
            return "-" * negative + self.product([factor, monomial])
        top = abs(value.numerator)
        factor = "" if top == 1 and monomial else self.integer(top)
        top_text, bottom = self.product([factor, monomial]), self.integer(value.denominator)
        if bottom == "1" or self.latex:
            text = self.fraction(top_text, bottom)
        else:  # z^-1/2 would read as a root
            text = f"{self.bracket(top_text, ('^-',))}/{bottom}"
        return "-" + text if value < 0 else text

    def sum(self, terms: Iterable[str]) -> str:
        first, *rest = list(terms) or ["0"]
        return first + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)

    def polynomial(self, terms: Iterable[tuple[Monomial, Scalar]]) -> str:
        rest = iter(terms)
        shown = [
            self.term(c, self.product(self.power(self.symbol(s), e) for s, e in monomial))
            for monomial, c in islice(rest, SHORT_TERMS if self.short else None)
        ]
        return self.sum(shown + [self.dots for _ in islice(rest, 1)])


def polynomial_expression(terms: Iterable[tuple[Monomial, Scalar]]) -> Expression:
    from sympy import Add, Mul, Symbol

    return Add(*(to_expression(c) * Mul(*(Symbol(s) ** e for s, e in m)) for m, c in terms))


class Written(metaclass=Abstract):
    """A value whose `repr`, `str` and LaTeX are one text in three notations."""

    __slots__ = ()

    @abstractmethod
    def _text(self, notation: Notation) -> str: ...

    def _written(self, notation: Notation) -> str:
        """Return the text with any remark that goes with it."""
        return self._text(notation)

    def __repr__(self) -> str:
        return self._written(Notation(short=True))

    def __str__(self) -> str:
        return self._written(Notation())

    def _repr_latex_(self) -> str:
        return f"${self._written(Notation(short=True, latex=True))}$"
