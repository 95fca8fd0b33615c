"""Rational functions of named symbols, on FLINT's multivariate polynomials."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache, reduce
from itertools import starmap
from math import lcm
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from fps.scalars.notation import Monomial, Notation, polynomial_expression
from fps.scalars.number import (
    Expression,
    Scalar,
    as_comparand,
    integer_power,
)
from fps.scalars.parametric import Parametric
from fps.scalars.radicals import root
from fps.scalars.rational import ONE, ZERO, Rational, bit_size, from_flint, to_flint
from fps.support import guard
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.gmp import mpq
from fps.support.guard import symbolic_product as times
from fps.support.guard import symbolic_sum as plus
from fps.support.storage import Data
from fps.support.text import brief

INHERITED_MAX_BITS = 4096  # inherited estimates only grow, so a larger one is measured anew
REMEMBERED_MAX_TERMS = 8  # up to here, a change of context costs more than the arithmetic


def context_of(names: Iterable[str]) -> fmpq_mpoly_ctx:
    # Sorted names keep the order of terms, and so the normal form, the same in every context.
    return fmpq_mpoly_ctx.get(tuple(sorted(set(names))), "lex")


@lru_cache(maxsize=1024)
def _joint_context(first: fmpq_mpoly_ctx, second: fmpq_mpoly_ctx) -> fmpq_mpoly_ctx:
    return context_of(first.names() + second.names())


def _terms(polynomial: fmpq_mpoly) -> Iterator[tuple[Monomial, Rational]]:
    names = polynomial.context().names()
    for k in range(len(polynomial)):
        powers = zip(names, polynomial.monomial(k), strict=True)
        yield (
            tuple((name, int(e)) for name, e in powers if e),
            from_flint(polynomial.coefficient(k)),
        )


class Symbolic(Parametric, stored_as="fps.Symbolic"):
    """A quotient of coprime polynomials that is not a constant; the denominator is monic."""

    __slots__ = ("_bits", "_denominator", "_numerator", "_widened")
    _kind = "symbolic"

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly, bits: int = 0) -> None:
        self._numerator, self._denominator = top, bottom
        # An estimate of the bits of a term, which results inherit. 0 means "measure it".
        self._bits = bits if bits < INHERITED_MAX_BITS else 0
        self._widened: tuple[fmpq_mpoly, fmpq_mpoly] | None = None

    def _measure(self) -> int:
        self._bits = guard.term_bits(self._numerator) + guard.term_bits(self._denominator)
        return self._bits

    @property
    def numerator(self) -> Scalar:
        """A polynomial with integer coefficients, coprime to the denominator.

        >>> a = symbols("a")
        >>> (a / 2 + 1 / a).numerator
        a^2 + 2
        """
        return _normal(self._numerator * self._clearing(), self._numerator.context().constant(1))

    @property
    def denominator(self) -> Scalar:
        """A polynomial with integer coefficients, the first of them positive.

        >>> a = symbols("a")
        >>> (a / 2 + 1 / a).denominator
        2*a
        """
        return _normal(self._denominator * self._clearing(), self._numerator.context().constant(1))

    def _clearing(self) -> int:
        """Return the least factor that makes all coefficients whole."""
        return lcm(
            *(int(c.q) for part in (self._numerator, self._denominator) for c in part.coeffs())
        )

    def _in(self, context: fmpq_mpoly_ctx) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if self._numerator.context() is context:
            return self._numerator, self._denominator
        if (parts := self._widened) is None or parts[0].context() is not context:
            parts = (
                self._numerator.project_to_context(context),
                self._denominator.project_to_context(context),
            )
            if len(self._numerator) + len(self._denominator) <= REMEMBERED_MAX_TERMS:
                self._widened = parts
        return parts

    def _aligned(self, other: Symbolic) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        context, theirs = self._numerator.context(), other._numerator.context()
        if context is theirs:
            return self._numerator, self._denominator, other._numerator, other._denominator
        context = _joint_context(context, theirs)
        return self._in(context) + other._in(context)

    def _add(self, other: Scalar) -> Scalar:
        a, b, bits = self._numerator, self._denominator, self._bits or self._measure()
        if not isinstance(other, Symbolic):
            number = to_flint(other)  # type: ignore[arg-type]
            bits += number.height_bits() + 1
            if b.is_one() and bits * len(a) < guard.SMALL_SYMBOLIC_BITS:
                return Symbolic(a + number, b, bits)
            return Symbolic(plus(a, b * number, bits), b, bits)
        bits += (other._bits or other._measure()) + 1
        c, d = other._numerator, other._denominator
        if b != d:  # as they also are in different contexts
            a, b, c, d = self._aligned(other)
        if b == d:
            top = plus(a, c, bits)
            if not b.is_one():
                top, b = cancelled(top, b, bits)
            return Symbolic(top, b, bits) if len(top) > 1 else _number(top, b, bits)
        # Henrici: only a common factor of the denominators can cancel.
        if b.is_one() or d.is_one() or (shared := guard.symbolic_gcd(b, d, bits)).is_one():
            top = plus(times(a, d, bits), times(c, b, bits), bits)
            return Symbolic(top, times(b, d, bits), bits)
        p, q = b / shared, d / shared
        top, shared = cancelled(plus(times(a, q, bits), times(c, p, bits), bits), shared, bits)
        return Symbolic(top, times(times(p, q, bits), shared, bits), bits)

    def __neg__(self) -> Scalar:
        return Symbolic(-self._numerator, self._denominator, self._bits)

    def _multiply(self, other: Scalar) -> Scalar:
        bits = self._bits or self._measure()
        if not isinstance(other, Symbolic):
            if not other:
                return ZERO
            # FLINT keeps a common factor apart, so this is never large.
            number = to_flint(other)  # type: ignore[arg-type]
            return Symbolic(
                self._numerator * number, self._denominator, bits + number.height_bits()
            )
        bits += (other._bits or other._measure()) + 4
        if (b := self._denominator) == other._denominator and b.is_one():
            return Symbolic(times(self._numerator, other._numerator, bits), b, bits)
        a, b, c, d = self._aligned(other)
        (a, d), (c, b) = cancelled(a, d, bits), cancelled(c, b, bits)
        return _number(times(a, c, bits), times(b, d, bits), bits)

    def _invert(self) -> Scalar:
        if (leading := self._numerator.coefficient(0)) == 1:
            return Symbolic(self._denominator, self._numerator, self._bits)
        return Symbolic(self._denominator / leading, self._numerator / leading, 2 * self._bits)

    def _power(self, exponent: int) -> Scalar:
        if exponent < 2:
            return self if exponent else ONE
        top, bottom = self._numerator, self._denominator
        bits = exponent * ((self._bits or self._measure()) + len(top).bit_length() - 1)
        if not bottom.is_one():
            bottom = guard.symbolic_power(bottom, exponent, bits)
        return Symbolic(guard.symbolic_power(top, exponent, bits), bottom, bits)

    def _root(self, n: int) -> Scalar:
        """Return the formal root whose leading coefficient is the root of this one's."""
        top, bottom = _monic_root(self._numerator, n), _monic_root(self._denominator, n)
        if top is None or bottom is None:
            raise self._no_root(n)
        return _normal(top, bottom) * root(from_flint(self._numerator.leading_coefficient()), n)

    def _factors(self, irreducible: bool = True) -> list[tuple[Symbolic, int]]:
        """Return the monic factors of the numerator, or only squarefree ones, with their powers."""
        one = self._numerator.context().constant(1)
        return [
            (Symbolic(p, one), k) for p, k in guard.symbolic_factors(self._numerator, irreducible)
        ]

    def _size(self) -> int:
        bits = self._bits if 0 < self._bits <= 64 else self._measure()  # a larger one may be loose
        return (len(self._numerator) + len(self._denominator)) * (128 + bits)

    def _substitute(self, values: Mapping[str, Scalar]) -> Scalar:
        if self._denominator.is_one():
            return _evaluate(self._numerator, values)
        bottom = _evaluate(self._denominator, values)
        if not bottom:
            raise self._pole()
        return _evaluate(self._numerator, values) / bottom

    def _derivative(self, name: str) -> Scalar:
        top, bottom = self._numerator, self._denominator
        if name not in top.context().names():
            return ZERO
        if bottom.is_one():
            return _number(top.derivative(name), bottom)
        above = plus(times(top.derivative(name), bottom), -times(top, bottom.derivative(name)))
        return quotient(above, times(bottom, bottom))

    def _by_powers(self, name: str) -> list[Scalar] | None:
        if name not in self._numerator.context().names():
            return [self]
        place = self._numerator.context().variable_to_index(name)
        if self._denominator.degrees()[place] > 0:
            return None
        degrees = self._numerator.degrees()
        length = int(degrees[place]) + 1
        reserve(length, 0, "This many coefficients")
        if self._denominator.is_one() and sum(degrees) < length:  # no other symbol
            found: list[Scalar] = [ZERO] * length
            for powers, c in zip(self._numerator.monoms(), self._numerator.coeffs(), strict=True):
                found[powers[place]] = from_flint(c)
            return found
        return [quotient(part, self._denominator) for part in split(self._numerator, place, length)]

    def _symbols(self) -> set[str]:
        unused = set(self._numerator.unused_gens()) & set(self._denominator.unused_gens())
        return set(self._numerator.context().names()) - unused

    def _named_terms(self) -> list[list[tuple[Monomial, Rational]]]:
        """Return the terms of the numerator and those of the denominator."""
        return [list(_terms(self._numerator)), list(_terms(self._denominator))]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Symbolic):
            if len(self._numerator) != len(other._numerator):
                return False
            a, b, c, d = self._aligned(other)
            return a == c and b == d
        return NotImplemented if as_comparand(other) is None else False

    def __hash__(self) -> int:
        return hash(
            (len(self._numerator), next(_terms(self._numerator)), next(_terms(self._denominator)))
        )

    def _text(self, short: bool, latex: bool) -> str:
        notation, parts = Notation(short, latex), (self._numerator, self._denominator)
        return notation.fraction(*(notation.polynomial(_terms(p)) for p in parts))

    def _sympy_(self) -> Expression:
        top, bottom = map(polynomial_expression, self._named_terms())
        return top / bottom

    def _state(self) -> list[Data]:
        return self._named_terms()

    @classmethod
    def _from_state(cls, *state: Data) -> Scalar:
        context = context_of(name for terms in state for m, _ in terms for name, _ in m)
        names = context.names()
        top, bottom = (
            context.from_dict({tuple(dict(m).get(s, 0) for s in names): to_flint(c) for m, c in t})
            for t in state
        )
        return _normal(top, bottom)


def _number(top: fmpq_mpoly, bottom: fmpq_mpoly, bits: int = 0) -> Scalar:
    """Return the quotient of two coprime polynomials, of which the second is monic."""
    if (count := len(top)) == 1 and bottom.is_one() and not top.total_degree():
        return from_flint(top.coefficient(0))
    return Symbolic(top, bottom, bits) if count else ZERO


def _normal(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Scalar:
    """Return the quotient of two coprime polynomials."""
    if bottom.is_one() or (leading := bottom.coefficient(0)) == 1:
        return _number(top, bottom)
    return _number(top / leading, bottom / leading)


def cancelled(
    top: fmpq_mpoly, bottom: fmpq_mpoly, bits: int = guard.SMALL_SYMBOLIC_BITS
) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Return both polynomials divided by their monic gcd."""
    if (
        bottom.is_one()
        or top.is_one()
        or (shared := guard.symbolic_gcd(top, bottom, bits)).is_one()
    ):
        return top, bottom
    return top / shared, bottom / shared


def quotient(top: fmpq_mpoly, bottom: fmpq_mpoly) -> Scalar:
    return _normal(*cancelled(top, bottom))


def _monic_root(polynomial: fmpq_mpoly, n: int) -> fmpq_mpoly | None:
    found = polynomial.context().constant(1)
    if any(degree % n for degree in polynomial.degrees()):
        return None
    for factor, count in guard.symbolic_factors(polynomial, irreducible=False):
        if count % n:
            return None
        found = times(found, guard.symbolic_power(factor, count // n))
    return found


def _evaluate(polynomial: fmpq_mpoly, values: Mapping[str, Scalar]) -> Scalar:
    context = polynomial.context()
    one, names = context.constant(1), context.names()
    given, bits = {}, guard.term_bits(polynomial)
    points: dict[str | int, fmpq] = {}
    for k, degree in enumerate(polynomial.degrees()):
        if degree > 0 and names[k] in values:
            value = given[names[k]] = values[names[k]]
            if type(value) is mpq:
                points[k], bits = to_flint(value), bits + int(degree) * bit_size(value)
    if len(points) == len(given):
        reserve(len(polynomial), bits, "This substitution", 4)
        return _normal(polynomial.subs(points), one)
    every: dict[str, Scalar] = {
        name: Symbolic(gen, one) for name, gen in zip(names, context.gens(), strict=True)
    }
    every.update(given)
    power = cache(lambda name, e: integer_power(every[name], e))
    terms = (reduce(mul, starmap(power, monomial), c) for monomial, c in _terms(polynomial))
    return _balanced_sum(terms, len(polynomial))


def _balanced_sum(terms: Iterator[Scalar], count: int) -> Scalar:
    """Add by halves, since adding each term to the total would copy the total each time."""
    if count == 1:
        return next(terms)
    return _balanced_sum(terms, count // 2) + _balanced_sum(terms, count - count // 2)


def symbols(names: str) -> Any:  # one or a tuple, as only the text can tell
    """Return one symbol, or a tuple of them for names separated by spaces or commas.

    A symbol is an indeterminate, and symbols of the same name are equal. Arithmetic gives rational
    functions in lowest terms, which may be coefficients of series; `subs` puts values in. A name
    is made of ASCII letters, digits and underscores. Any other, and `z`, is a `DomainError`.

    >>> a, b = symbols("a b")
    >>> (a**2 - b**2) / (a - b)
    a + b
    """
    if not isinstance(names, str):
        raise TypeError(f'names must be a text like "a b chi", not {brief(names)}.')
    split = names.replace(",", " ").split()
    for name in split or [""]:
        if name == "z":
            raise DomainError("The name z is reserved for the variable of the series.")
        if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
            raise DomainError(
                f"{brief(name)} cannot name a symbol: use ASCII letters, digits and underscores."
            )
    context = context_of(split)
    made = tuple(
        Symbolic(context.gen(context.variable_to_index(name)), context.constant(1))
        for name in split
    )
    return made[0] if len(made) == 1 else made


def variable(name: str) -> Symbolic:
    """Return a symbol of any name. One that `symbols` refuses cannot meet a user's."""
    context = context_of([name])
    return Symbolic(context.gen(0), context.constant(1))


def symbol_name(value: object, name: str) -> str:
    if isinstance(value, Symbolic) and value._denominator.is_one():
        context = value._numerator.context()
        for found, generator in zip(context.names(), context.gens(), strict=True):
            if value._numerator == generator:
                return found
    hint = " For z, use f[n] and f.derivative()." * (brief(value) == "z")
    raise DomainError(f"{name} must be one symbol from fps.symbols(), not {brief(value)}.{hint}")


def split(polynomial: fmpq_mpoly, place: int, length: int) -> list[fmpq_mpoly]:
    """Return the `length` coefficients of a polynomial in one of its variables, by halves."""
    if length <= 1 or polynomial.is_zero():
        return [polynomial] * length
    half = length // 2
    high, low = divmod(polynomial, polynomial.context().gen(place) ** half)
    return split(low, place, half) + split(high, place, length - half)
