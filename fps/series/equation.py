"""`Equation`: an algebraic or linear differential equation, or a recurrence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Literal, get_args

from fps.equations import differential
from fps.equations.polynomials import (
    Polynomials,
    blocks,
    common_factor,
    divided,
    moved,
    natural_roots,
    plain,
    primitive,
    symbol_names,
)
from fps.equations.recurrences import without_common_factor
from fps.kernels.block import Block
from fps.kernels.rational_block import UNIT, block_of
from fps.scalars.notation import Notation, Written
from fps.scalars.number import Expression, Scalar, to_expression
from fps.scalars.rational import ZERO
from fps.series.base import Kinds, PowerSeries
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.gmp import mpq
from fps.support.storage import Data, Stored
from fps.support.text import brief

if TYPE_CHECKING:
    from fps.series import RationalSeries, Series, Stream

Kind = Literal["algebraic", "recurrence", "differential"]


def kinds(kind: object) -> tuple[Kind, ...]:
    """Return the kinds to try, in order."""
    every: tuple[Kind, ...] = get_args(Kind)
    if not (found := tuple(k for k in every if kind is None or (type(kind) is str and k == kind))):
        raise DomainError(
            f'kind must be "algebraic", "recurrence" or "differential", not {brief(kind)}.'
        )
    return found


@dataclass(frozen=True, repr=False)
class Equation(Written, Stored, stored_as="fps.Equation"):
    """The result of `guess_equation` and `f.equation()`: an equation, and the series it is of.

    The sum of coefficients[i] times f^i, a(n + i) or derivative i of f is zero; a recurrence holds
    for every n >= 0.
    """

    kind: Kind
    _polynomials: Polynomials
    _low: int  # the exponent of the first of the terms that single out the series
    _initial: tuple[Scalar, ...]

    @staticmethod
    def _of(kind: Kind, polynomials: Sequence[Block], f: PowerSeries, start: int = 0) -> Equation:
        """Return the normal form of an equation of f; a recurrence holds from n = start on."""
        if kind == "recurrence":
            polynomials = _from_zero(polynomials, start, f)
        else:
            shared = common_factor(polynomials)
            polynomials = [divided(p, shared) for p in polynomials]
        first = polynomials[-1].terms()[-1 if kind == "recurrence" else 0][1]
        bare = Equation(kind, plain(primitive(polynomials, first)), 0, ())
        low = min(f.truncate(0)._floor(), 0)
        return Equation(kind, bare._polynomials, low, tuple(f[low : bare._needed(f)]))

    @property
    def coefficients(self) -> list[list[Scalar]]:
        """The polynomials in z or n, each from degree 0 up, without a common factor."""
        return [list(p) or [ZERO] for p in self._polynomials]

    def series(self) -> Stream:
        """Return the solution that has the terms from which the equation was found."""
        polar, initial = self._polar(), self._initial[-self._low :]
        regular: Stream
        if self.kind == "algebraic":
            regular = Kinds.lazy.solve(lambda f: self._left(f + polar if polar else f), initial)
        else:
            rule = [p.values for p in self._recurrence()]
            regular = Kinds.lazy.from_recurrence(
                lambda n: {i: sum(c * n**k for k, c in enumerate(p)) for i, p in enumerate(rule)},
                initial,
            )
        return regular + polar if polar else regular

    def _polar(self) -> RationalSeries:
        """Return the terms with negative powers."""
        return _closed(self._initial[: -self._low], self._low)

    def _recurrence(self) -> list[Block]:
        polynomials = blocks(self._polynomials)
        return (
            polynomials if self.kind == "recurrence" else differential.to_recurrence(polynomials)[0]
        )

    def _left(self, f: PowerSeries) -> PowerSeries:
        """Return the left side of an algebraic or differential equation at f."""
        total: PowerSeries = _closed(())
        derivative = f
        for i, p in enumerate(self._polynomials):
            if self.kind == "differential":
                total, derivative = total + _closed(p) * derivative, derivative.derivative()
            elif p:
                total += _closed(p) * (f**i if i > 1 else f) if i else _closed(p)
        return total

    def _needed(self, f: PowerSeries) -> int:
        """Return how many terms from z^0 on single out f, or all that a `Series` has."""
        known: int | None = getattr(f, "prec", None)
        if self.kind != "algebraic":
            *lower, leading = self._recurrence()
            needed = len(lower) + max((n + 1 for n in natural_roots(leading)), default=0)
            return needed if known is None else min(needed, known)
        # Newton's method can start once the derivative by f has a known first term.
        by_f = tuple(tuple(c * i for c in p) for i, p in enumerate(self._polynomials))[1:]
        slope = Equation("algebraic", by_f, 0, ())
        return next(k for k in count() if k == known or _starts(slope._left(f.truncate(k))))

    def _predicts(self, f: Series, spare: int) -> bool:
        """Say whether the equation fits these terms, and leaves none of the last few open."""
        if self.kind == "algebraic":
            is_early = len(self._initial) + self._low <= f.prec - spare
            return is_early and not _starts(self._left(f)) and self.series() == f
        rule, terms = self._recurrence(), f[0:]
        last = len(terms) - len(rule)
        if last + 1 < spare or any(last - spare < n <= last for n in natural_roots(rule[-1])):
            return False
        if self.kind == "differential":
            return not _starts(self._left(f))
        return all(_holds(rule, n, terms[n : n + len(rule)]) for n in range(last + 1))

    def _letters(self) -> tuple[str, str]:
        """Return names for the unknown and its variable that no symbol has."""
        taken = symbol_names(c for p in self._polynomials for c in p)
        if self.kind != "recurrence":
            return free_name("fgyw", taken), "z"
        return free_name("aucw", taken), free_name("nkmj", taken)

    def _text(self, notation: Notation) -> str:
        name, variable = map(notation.symbol, self._letters())
        parts = []
        for i, p in reversed(list(enumerate(blocks(self._polynomials)))):
            if self.kind == "recurrence":
                factor = f"{name}({variable}{f'+{i}' if i else ''})"
            elif self.kind == "algebraic":
                factor = notation.power(name, i)
            else:
                factor = name + (
                    "'" * i if i < 4 else f"^{{({i})}}" if notation.latex else f"^({i})"
                )
            terms = p.terms()[:: -1 if self.kind == "recurrence" else 1]
            parts += product_text(terms, variable, factor, notation)
        return f"{notation.sum(parts)} = 0"

    def _sympy_(self) -> Expression:
        import sympy

        name, letter = self._letters()
        x, unknown, parts = sympy.Symbol(letter), sympy.Function(name), []
        for i, p in enumerate(self._polynomials):
            if self.kind == "algebraic":
                factor = sympy.Symbol(name) ** i
            else:
                factor = unknown(x + i) if self.kind == "recurrence" else unknown(x).diff(x, i)
            parts.append(sympy.Add(*(to_expression(c) * x**k for k, c in enumerate(p))) * factor)
        return sympy.Eq(sympy.Add(*parts), 0, evaluate=False)

    def _state(self) -> list[Data]:
        return [self.kind, self._polynomials, self._low, self._initial]

    @classmethod
    def _from_state(cls, *state: Data) -> Equation:
        kind, polynomials, low, initial = state
        return cls(kind, tuple(map(tuple, polynomials)), low, tuple(initial))


def _closed(values: Sequence[Scalar], shift: int = 0) -> RationalSeries:
    return Kinds.closed._from_blocks(block_of(list(values)), UNIT, shift)


def _starts(f: PowerSeries) -> bool:
    """Say whether a closed form or a `Series` has a known coefficient that is not zero."""
    return bool(f) if isinstance(f, Kinds.closed) else f._floor() < getattr(f, "prec", 0)


def _holds(polynomials: Sequence[Block], n: int, window: Sequence[Scalar]) -> bool:
    pairs = zip(polynomials, window, strict=True)
    return not sum((p.evaluate(mpq(n)) * a for p, a in pairs if a), ZERO)


def _from_zero(polynomials: Sequence[Block], start: int, f: PowerSeries) -> list[Block]:
    """Return a recurrence without a common factor, shifted so that it holds for all n >= 0."""
    zeros = next(i for i, p in enumerate(polynomials) if len(p))
    rule, start = without_common_factor(
        [moved(p, -zeros) for p in polynomials[zeros:]], start + zeros
    )
    found, known = blocks(rule), getattr(f, "prec", None)
    reserve(start, 0, "A recurrence that starts this late")
    if known is not None:
        start = max(min(start, known - len(rule) + 1), 0)
    while start and _holds(found, start - 1, f[start - 1 : start - 1 + len(rule)]):
        start -= 1
    return [block_of([])] * start + [moved(p, start) for p in found]


def free_name(choices: str, taken: Sequence[str]) -> str:
    """Return the first of some letters, or of them with an index, that is not taken."""
    names = (f"{letter}{k or ''}" for k in count() for letter in choices)
    return next(name for name in names if name not in taken)


def product_text(
    terms: Sequence[tuple[int, Scalar]], variable: str, factor: str, notation: Notation
) -> list[str]:
    """Return the summands that write the polynomial with these terms, times a factor."""
    powers = [(notation.power(variable, k), c) for k, c in terms]
    if len(terms) < 2 or not factor:
        return [notation.term(c, notation.product([power, factor])) for power, c in powers]
    is_negative = notation.term(powers[0][1], "x").startswith("-")
    inside = notation.sum(notation.term(-c if is_negative else c, power) for power, c in powers)
    return ["-" * is_negative + notation.product([notation.bracket(inside), factor])]
