"""Polynomials over Q(α)(symbols): α is one more variable, reduced after each product."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache, partial, reduce
from typing import cast

from flint import fmpq_mpoly

from fps.kernels.block import NUMBERS, Block, block_of
from fps.kernels.interpolation import interpolated
from fps.kernels.ring import JOINS, RINGS, Element, Ring, common_ring, ring_of
from fps.kernels.rings.algebraic import NumberField, number_field
from fps.kernels.rings.packed import PackedBlock
from fps.kernels.rings.rational import RATIONALS
from fps.kernels.rings.symbolic import Fraction, Symbols
from fps.scalars.extension import AlgebraicSymbolic, from_coordinates
from fps.scalars.number import Scalar
from fps.scalars.parametric import substituted
from fps.scalars.symbolic import split
from fps.support.errors import LimitError
from fps.support.gmp import mpq

ALPHA = "@"  # no symbol has this name, and it sorts before them all


class Extension(Symbols):
    """Only polynomials in the symbols are packed. Quotients of them stay numbers."""

    def __init__(self, field: NumberField, base: Symbols) -> None:
        super().__init__((ALPHA, *base.names))
        self.field, self.base = field, base
        self._powers = [self.narrow.gen(0) ** k for k in range(field.degree + 1)]
        terms = zip(self._powers, field.field.modulus.coeffs(), strict=True)
        self._minimal = sum((power * c for power, c in terms), self.narrow.constant(0))
        self._wide_minimal = self._minimal.project_to_context(self.wide)

    def join(self, other: Ring) -> Ring | None:
        if isinstance(other, Extension):
            return extension(
                common_ring(self.field, other.field), common_ring(self.base, other.base)
            )
        if isinstance(other, NumberField):
            return extension(common_ring(self.field, other), self.base)
        return (
            extension(self.field, common_ring(self.base, other)) if type(other) is Symbols else None
        )

    def convert(self, block: Block) -> Block:
        return super().convert(block) if block.ring is RATIONALS else self.block(block.values)

    digits = Ring.digits

    def elements(self, values: Sequence[Scalar]) -> list[Element] | None:
        origin, found = AlgebraicSymbolic(self.field.field, []), []
        for value in values:
            try:
                field, _, coordinates = origin._aligned(value)
            except LimitError:  # the degrees are too high to place a subfield in this one
                return None
            if field != self.field.field or (parts := super().elements(coordinates)) is None:
                return None
            pairs = zip(cast("list[fmpq_mpoly]", parts), self._powers, strict=False)
            found.append(sum((part * power for part, power in pairs), self.narrow.constant(0)))
        return cast("list[Element]", found)

    def numbers(self, elements: Sequence[fmpq_mpoly]) -> list[Scalar]:  # type: ignore[override]
        def number(p: fmpq_mpoly) -> Scalar:
            parts = [part.project_to_context(self.base.narrow) for part in split(p, 0, degree)]
            return from_coordinates(field, self.base.numbers(parts))

        field, degree = self.field.field, self.field.degree
        return [*map(number, elements)]

    def dot(self, left: Iterable[fmpq_mpoly], right: Iterable[fmpq_mpoly]) -> fmpq_mpoly:  # type: ignore[override]
        return super().dot(left, right) % self._minimal

    def pack(self, values: Sequence[Scalar]) -> Fraction | None:
        if (elements := self.elements(values)) is None:
            return None
        tops = [p.project_to_context(self.wide) for p in cast("list[fmpq_mpoly]", elements)]
        return self._in_powers_of_z(tops), self.unit

    def multiply(self, p: Fraction, q: Fraction, length: int) -> Fraction:
        return super().multiply(p, q, length)[0] % self._wide_minimal, self.unit

    def cancelled(
        self, a: PackedBlock[Fraction], b: PackedBlock[Fraction]
    ) -> tuple[Block, Block] | None:
        # FLINT's gcd would take α for a symbol, and Euclid's remainders swell.
        with suppress(ZeroDivisionError, LimitError):
            if (shared := _likely_gcd(a, b, self.base.names)) is not None:
                if len(shared) == 1:
                    return None
                (p, rest), (q, other) = divmod(a, shared), divmod(b, shared)
                if not len(rest) and not len(other):
                    return p, q
        return Block._cancelled(a, a, b)


def _likely_gcd(a: Block, b: Block, names: Sequence[str]) -> Block | None:
    """Return a polynomial that is the gcd if it divides both, from gcds at numbers.

    A common factor stays one wherever `a` keeps its degree, so the degree there is a bound.
    """

    def gcd(values: list[Scalar], length: int | None = None) -> Sequence[Scalar] | None:
        x, y = block_of(values[: len(a)]), block_of(values[len(a) :])
        if len(x) < len(a) or not len(y):
            return None
        found = divmod(x, x.cancel(y)[0])[0].values
        return [c / found[-1] for c in found] if length in (None, len(found)) else None

    values = [*a.values, *b.values]
    point = {name: mpq(101 + 30 * k * k) for k, name in enumerate(names)}
    image = gcd([substituted(c, point) for c in values])
    if image and len(image) > 1:
        image = interpolated(partial(gcd, length=len(image)), values)
    return block_of([*image]) if image else None


@lru_cache(maxsize=256)
def extension(field: Ring, base: Ring) -> Ring:
    """Return the symbols of one ring over the number field of the other, if it is still that."""
    return Extension(field, cast("Symbols", base)) if isinstance(field, NumberField) else NUMBERS


def _ring_of(values: Sequence[Scalar]) -> Ring:
    numbers = [x for x in values if type(x) is AlgebraicSymbolic]
    field = reduce(common_ring, cast("set[Ring]", {number_field(x._field) for x in numbers}))
    return extension(field, ring_of([c for x in numbers for c in x._coordinates]))


RINGS[AlgebraicSymbolic] = _ring_of
JOINS[Symbols, NumberField] = lambda base, field: extension(field, base)
