"""Rational functions of symbols over a number field: Q(α)(symbols).

Symbols satisfy no relation, so the powers of α below its degree stay a basis over Q(symbols).
Coordinates in that basis are unique, and arithmetic needs no gcd over Q(α).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from math import gcd
from typing import cast

from flint import fmpq_poly

from fps.scalars.algebraic.fields import Field, X, composite
from fps.scalars.algebraic.number import AlgebraicNumber, element
from fps.scalars.notation import Monomial, Notation, polynomial_expression
from fps.scalars.number import (
    EMBEDDINGS,
    Expression,
    Number,
    Scalar,
    are_rational,
    as_comparand,
    integer_power,
    size,
)
from fps.scalars.parametric import Parametric, by_powers, derivative, substituted, symbols_of
from fps.scalars.radicals import root
from fps.scalars.rational import ONE, ZERO, from_polynomial, to_polynomial
from fps.scalars.symbolic import Symbolic, variable
from fps.support import guard
from fps.support.budget import WORKSPACE, reserve
from fps.support.gmp import mpq
from fps.support.storage import Data
from fps.support.threads import cached

FACTORED_MAX_DEGREE = 500  # small factors spare Euclid's algorithm, but are slow to find above this
Coordinates = Sequence[Scalar]  # each is `mpq` or `Symbolic`; the last is not 0


class AlgebraicSymbolic(Parametric, stored_as="fps.AlgebraicSymbolic"):
    """A number that needs both a symbol and an irrational algebraic number.

    >>> from fps import I, symbols
    >>> a = symbols("a")
    >>> (a**2 + 1) / (a - I), (a * I) ** 2
    (a + I, -a^2)
    """

    _kind = "symbolic and algebraic"

    def __init__(self, field: Field, coordinates: Coordinates) -> None:
        # Coordinate k multiplies the k-th power of the field's generator.
        self._field, self._coordinates = field, coordinates

    @property
    def numerator(self) -> Scalar:
        """A polynomial that is coprime to the denominator.

        >>> from fps import I, symbols
        >>> (I / (2 * symbols("a") + I)).numerator
        I/2
        """
        return self._lowest_terms[0] if self._has_denominator else self

    @property
    def denominator(self) -> Scalar:
        """A polynomial whose first coefficient is 1.

        >>> from fps import I, symbols
        >>> (I / (2 * symbols("a") + I)).denominator
        a + I/2
        """
        return self._lowest_terms[1] if self._has_denominator else ONE

    @property
    def _has_denominator(self) -> bool:
        return isinstance(self._norm_denominator, Symbolic)

    @cached
    def _norm_denominator(self) -> Scalar:
        """The least monic polynomial over Q that clears all denominators, in whatever field."""
        common: Scalar = ONE
        for c in self._coordinates:
            if isinstance(c, Symbolic) and not c._denominator.is_one():
                common *= cast("Symbolic", c * common).denominator
        return _monic(common)

    @cached
    def _lowest_terms(self) -> tuple[Scalar, Scalar]:
        bottom = self._norm_denominator
        assert isinstance(bottom, Symbolic)
        top, irreducible = self * bottom, bottom._numerator.total_degree() <= FACTORED_MAX_DEGREE
        for factor, count in bottom._factors(irreducible):
            # Over the field it splits into conjugates, whose number divides each of its degrees.
            if not irreducible or gcd(*map(int, factor._numerator.degrees())) > 1:
                shared: Scalar = factor
                for _ in range(count):
                    if (shared := _common_factor(top, shared)) == 1:
                        break
                    top, bottom = top * (inverse := 1 / shared), bottom * inverse
        return top, bottom

    def _accepts(self, other: Scalar) -> bool:
        return isinstance(other, mpq | Parametric | AlgebraicNumber)

    def _aligned(self, other: Scalar) -> tuple[Field, Coordinates, Coordinates]:
        if isinstance(other, AlgebraicNumber):
            other = _embedded(other)
        if not isinstance(other, AlgebraicSymbolic):
            return self._field, self._coordinates, [other]
        if self._field == other._field:
            return self._field, self._coordinates, other._coordinates
        field, s, t = composite(self._field, other._field)
        return field, _carried(self._coordinates, field, s), _carried(other._coordinates, field, t)

    def _add(self, other: Scalar) -> Scalar:
        field, a, b = self._aligned(other)
        return from_coordinates(field, [x + y for x, y in zip_longest(a, b, fillvalue=ZERO)])

    def _multiply(self, other: Scalar) -> Scalar:
        field, a, b = self._aligned(other)
        return from_coordinates(field, _reduced(_product(a, b), field.coefficients))

    def _invert(self) -> Scalar:
        # Faddeev and LeVerrier's recurrence ends in the norm, and divides only by integers.
        field, bottom = self._field, self._norm_denominator
        top = [c * bottom for c in self._coordinates]
        reserve(field.degree**2, field.degree * sum(map(size, top)), "This inverse", WORKSPACE)
        cofactor: list[Scalar] = [ONE]
        for k in range(1, field.degree + 1):
            product = _reduced(_product(top, cofactor), field.coefficients)
            if not any(product[1:]):
                break
            trace = sum((c * t for c, t in zip(product, field.traces, strict=False) if t), ZERO)
            cofactor = [product[0] - trace / k, *product[1:]]
        scale = bottom / product[0]
        return from_coordinates(field, [c * scale for c in cofactor])

    def _power(self, exponent: int) -> Scalar:
        if exponent < 3:
            return super()._power(exponent)
        bottom = self._norm_denominator
        top = [c * bottom for c in self._coordinates]
        # A generic combination has a power of the same shape, which is refused at once if large.
        if isinstance(outline := _horner(top, mpq(1009)), Symbolic):
            guard.reserve_power(outline._numerator, exponent)
        power = integer_power(bottom, -exponent)
        base = from_coordinates(self._field, top)
        if isinstance(base, AlgebraicSymbolic):
            return Number._power(base, exponent) * power
        return integer_power(base, exponent) * power

    def _root(self, n: int) -> Scalar:
        """Return the formal root whose leading coefficient is the root of this one's."""
        leading = _terms(self.numerator)[0][1]
        top, bottom = (_monic_root(p, n) for p in (self.numerator / leading, self.denominator))
        if top is None or bottom is None:
            raise self._no_root(n)
        return root(leading, n) * top / bottom

    def _size(self) -> int:
        return sum(map(size, self._coordinates))

    def _symbols(self) -> set[str]:
        return set().union(*map(symbols_of, self._coordinates))

    def _substitute(self, values: Mapping[str, Scalar]) -> Scalar:
        try:
            parts = [substituted(c, values) for c in self._coordinates]
        except ZeroDivisionError:  # perhaps only a conjugate has a pole there
            if not (bottom := substituted(self.denominator, values)):
                raise self._pole() from None
            return substituted(self.numerator, values) / bottom
        if all(isinstance(c, mpq | Symbolic) for c in parts):
            return from_coordinates(self._field, parts)
        return _horner(parts[::-1], element(self._field, X))

    def _derivative(self, name: str) -> Scalar:
        return from_coordinates(self._field, [derivative(c, name) for c in self._coordinates])

    def _by_powers(self, name: str) -> list[Scalar] | None:
        if name in symbols_of(self._norm_denominator):
            return None
        rows = zip_longest(*(by_powers(c, name) for c in self._coordinates), fillvalue=ZERO)
        return [from_coordinates(self._field, row) for row in rows]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicSymbolic):
            return NotImplemented if as_comparand(other) is None else False
        if self._field == other._field:
            return self._coordinates == other._coordinates
        bottom = self._norm_denominator  # term by term, since a composite field may be too large
        return bottom == other._norm_denominator and _terms(self * bottom) == _terms(other * bottom)

    def __hash__(self) -> int:
        return hash((self._norm_denominator, _terms(self * self._norm_denominator)[0]))

    def _text(self, short: bool, latex: bool) -> str:
        notation, parts = Notation(short, latex), (self.numerator, self.denominator)
        return notation.fraction(*(notation.polynomial(_terms(p)) for p in parts))

    def _sympy_(self) -> Expression:
        top, bottom = (polynomial_expression(_terms(p)) for p in (self.numerator, self.denominator))
        return top / bottom

    def _state(self) -> list[Data]:
        # Coordinates by power of the root itself, so that the field's scale is not stored.
        scale = self._field.scale
        return [
            AlgebraicNumber(self._field),
            [c * scale**k for k, c in enumerate(self._coordinates)],
        ]

    @classmethod
    def _from_state(cls, *state: Data) -> Scalar:
        field = state[0]._field
        return from_coordinates(field, [c / field.scale**k for k, c in enumerate(state[1])])


def from_coordinates(field: Field, coordinates: Iterable[Scalar]) -> Scalar:
    """Return the number with these coordinates over Q(symbols), as the plainest kind that it is."""
    parts = list(coordinates)
    while parts and not parts[-1]:
        parts.pop()
    if len(parts) < 2:
        return parts[0] if parts else ZERO
    if are_rational(parts):
        return element(field, to_polynomial(parts))
    return AlgebraicSymbolic(field, parts)


def common_coordinates(values: Sequence[Scalar]) -> tuple[Field, list[Coordinates]]:
    """Return a field for all the algebraic numbers in the values, and their coordinates in it."""
    kinds = AlgebraicNumber, AlgebraicSymbolic
    field, *others = (x._field for x in values if isinstance(x, kinds))
    for other in others:
        field = field if field == other else composite(field, other)[0]
    origin = AlgebraicSymbolic(field, [])
    return field, [origin._aligned(x)[2] for x in values]


def coprime_factors(value: Scalar) -> list[Scalar]:
    """Return squarefree factors of the numerator, one for each irreducible factor of its norm."""
    if isinstance(value, Symbolic):
        return [factor for factor, _ in value._factors()]
    if not isinstance(value, AlgebraicSymbolic):
        return []
    top = value.numerator
    inverse = 1 / top
    norm = inverse._norm_denominator if isinstance(inverse, AlgebraicSymbolic) else top
    return [_common_factor(top, factor) for factor in coprime_factors(norm)]


def _embedded(number: AlgebraicNumber) -> AlgebraicSymbolic:
    """Return an algebraic number in the form of this kind, fit to be an operand only."""
    plain = cast("AlgebraicNumber", number._as_coefficient())
    return AlgebraicSymbolic(plain._field, from_polynomial(plain._quotient[0]))


EMBEDDINGS[AlgebraicNumber, Symbolic] = _embedded


def _carried(coordinates: Coordinates, field: Field, image: fmpq_poly) -> Coordinates:
    """Return coordinates in a larger field, given the image there of the generator."""
    if image == X:
        return coordinates
    total: list[Scalar] = [ZERO] * field.degree
    power = image**0
    for c in coordinates:
        for k, weight in enumerate(from_polynomial(power) if c else ()):
            total[k] += c * weight
        power = field.times(power, image)
    return total


# Polynomials as lists of numbers, from the constant up.


def _product(a: Sequence[Scalar], b: Sequence[Scalar]) -> list[Scalar]:
    total: list[Scalar] = [ZERO] * (len(a) + len(b) - 1)
    right = [(j, y) for j, y in enumerate(b) if y]
    for i, x in enumerate(a):
        for j, y in right if x else ():
            total[i + j] += x * y
    return total


def _reduced(a: list[Scalar], monic: Sequence[Scalar]) -> list[Scalar]:
    """Replace a polynomial by its remainder, without leading zeros."""
    while a and (len(a) >= len(monic) or not a[-1]):
        if leading := a.pop():
            for k, c in enumerate(monic[:-1], len(a) + 1 - len(monic)):
                if c:
                    a[k] -= leading * c
    return a


def _horner(falling: Iterable[Scalar], point: Scalar) -> Scalar:
    total: Scalar = ZERO
    for c in falling:
        total = total * point + c
    return total


# Polynomials in the symbols, as numbers of any kind.


def _terms(polynomial: Scalar) -> Sequence[tuple[Monomial, Scalar]]:
    """Return the terms in lexicographic order, with algebraic coefficients."""
    if isinstance(polynomial, Symbolic):
        return polynomial._named_terms()[0]
    if not isinstance(polynomial, AlgebraicSymbolic):
        return [((), polynomial)] if polynomial else []
    field, names = polynomial._field, sorted(polynomial._symbols())
    found: dict[Monomial, list[Scalar]] = defaultdict(lambda: [ZERO] * field.degree)
    for k, part in enumerate(polynomial._coordinates):
        for monomial, c in _terms(part):
            found[monomial][k] = c
    order = sorted(found, key=lambda m: [-dict(m).get(name, 0) for name in names])
    return [(monomial, from_coordinates(field, found[monomial])) for monomial in order]


def _monic(polynomial: Scalar) -> Scalar:
    return polynomial / _terms(polynomial)[0][1]


def _common_factor(polynomial: Scalar, factor: Scalar) -> Scalar:
    """Return the monic gcd with a polynomial whose irreducible factors hold the same symbols."""
    name = min(symbols_of(factor))
    a, b = by_powers(factor, name), by_powers(polynomial, name)
    while len(a) > 1:  # Euclid's algorithm, over the rational functions of the other symbols
        inverse = 1 / a[-1]
        b, a = (monic := [c * inverse for c in a]), _reduced(b, monic)
    if a:
        return ONE
    clearing: Scalar = ONE
    for c in b:
        if isinstance(scaled := c * clearing, Parametric):
            clearing *= scaled.denominator
    return _monic(_horner((c * clearing for c in reversed(b)), variable(name)))


def _monic_root(polynomial: Scalar, n: int) -> Scalar | None:
    """Return the monic n-th root of a monic polynomial, if it has one."""
    if not isinstance(polynomial, Parametric):
        return ONE
    p = by_powers(polynomial, name := min(polynomial._symbols()))[::-1]
    degree, rest = divmod(len(p) - 1, n)
    if rest or (leading := _monic_root(p[0], n)) is None:
        return None
    found, inverse = [leading], 1 / p[0]
    for m in range(1, degree + 1):  # Miller's recurrence for a power of a series
        terms = (p[k] * found[m - k] * (mpq(k, n) - m + k) for k in range(1, m + 1) if p[k])
        found.append(c := sum(terms, ZERO) * inverse / m)
        if isinstance(c, Parametric) and isinstance(c.denominator, Parametric):
            return None
    candidate = _horner(found, variable(name))
    return candidate if integer_power(candidate, n) == polynomial else None
