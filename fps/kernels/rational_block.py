"""Dense polynomials over the rationals, on FLINT."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, islice

from flint import fmpq_poly

from fps.kernels import kronecker
from fps.kernels.block import SMALL_BITS, Block, trimmed
from fps.scalars.algebraic.number import AlgebraicNumber
from fps.scalars.number import Scalar
from fps.scalars.rational import (
    ONE,
    ZERO,
    bit_size,
    from_flint,
    to_flint,
    to_polynomial,
)
from fps.scalars.rational.denominators import read_out
from fps.support.budget import WORKSPACE, reserve
from fps.support.door import THREADS_MIN_BITS, height, with_threads
from fps.support.gmp import mpq

# On shorter operands, or fewer terms for their size, FLINT's own FFT is worth the crossing.
KRONECKER_MIN_TERMS, KRONECKER_TERMS_PER_BIT = 4096, 3


class RationalBlock(Block):
    """Holds reduced values, FLINT's polynomial, or both.

    Converting costs a gcd per term, often more than the arithmetic, so it waits until needed.
    """

    __slots__ = ("_poly", "bits")

    def __init__(self, values: Sequence[Scalar] | None, poly: fmpq_poly | None = None) -> None:
        self._values = None if values is None else trimmed(values)
        self._poly, self.bits = poly, SMALL_BITS

    @property
    def values(self) -> Sequence[Scalar]:
        if self._values is None:
            self._values = read_out(self.poly)
        return self._values

    @property
    def poly(self) -> fmpq_poly:
        if self._poly is None:
            self._poly = to_polynomial(self.values)
        return self._poly

    def _like(self, values: Sequence[Scalar]) -> Block:
        return RationalBlock(values)

    def __len__(self) -> int:
        return len(self.poly if self._values is None else self._values)

    def __getitem__(self, n: int) -> Scalar:
        if not 0 <= n < len(self):
            return ZERO
        return from_flint(self.poly[n]) if self._values is None else self._values[n]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RationalBlock) and None in (self._values, other._values):
            return self.poly == other.poly
        return super().__eq__(other)

    __hash__ = Block.__hash__

    def _inside(self, start: int, stop: int) -> list[Scalar]:
        if self._values is None and 2 * (stop - start) < len(self):
            return [self[n] for n in range(start, stop)]
        return list(self.values[start:stop])

    def has_at_most(self, terms: int) -> bool:
        if len(self) <= terms:
            return True
        source = self.poly.numer() if self._values is None else self._values
        return next(islice(filter(None, source), terms, None), None) is None

    def valuation(self) -> int:
        if self._values is not None:
            return super().valuation()
        poly = self.poly
        return next(k for k in range(len(poly)) if poly[k])

    def height(self) -> int:
        if self._poly is None:
            return max(map(bit_size, self.values), default=0)
        self.bits = height(self._poly)
        return self.bits

    def truncate(self, length: int) -> Block:
        if self._values is not None or length >= len(self):
            return super().truncate(length)
        return wrap(self.poly.truncate(max(length, 0)))

    def shift(self, places: int) -> Block:
        if self._poly is None or places == 0 or not len(self):
            return super().shift(places)
        if places < 0:
            return wrap(self._poly.right_shift(min(-places, len(self))))
        reserve(places, 0, "A polynomial of this degree")
        return wrap(self._poly.left_shift(places))

    def __add__(self, other: Block) -> Block:
        if not isinstance(other, RationalBlock):
            return super().__add__(other)
        a, b = self.poly, other.poly
        if (length := max(len(a), len(b))) > 1000:
            reserve(length, a.denom().bit_length() + b.denom().bit_length(), "This sum")
        return wrap(a + b)

    def scale(self, factor: Scalar) -> Block:
        if type(factor) is not mpq:
            return super().scale(factor)
        if factor == 1:
            return self
        reserve(len(self), bit_size(factor), "This product")
        if self._poly is None:
            return RationalBlock([factor * value for value in self.values])
        return wrap(self._poly * to_flint(factor))

    def times(self, other: Block, length: int | None = None) -> Block:
        if type(other) is not RationalBlock:
            return super().times(other, length)
        full = len(self) + len(other) - 1
        length = max(full if length is None else min(length, full), 0)
        if length >= KRONECKER_MIN_TERMS and (long := self._long_product(other, length)):
            return long
        a, b = self.poly, other.poly
        bits = self.height() + other.height()
        workspace = WORKSPACE if min(len(a), len(b)) > 8 or bits > SMALL_BITS else 2
        reserve(length, bits, "This product", workspace)
        return wrap(with_threads(length * bits, lambda: a.mul_low(b, length)))

    def _long_product(self, other: RationalBlock, length: int) -> RationalBlock | None:
        """Multiply integers that FLINT does not hold yet, where crossing over would not pay."""
        if self._poly is not None or other._poly is not None:
            return None
        x, y = self.values[:length], other.values[:length]
        if 3 * min(len(x), len(y)) < length or not all(map(mpq.is_integer, chain(x, y))):
            return None
        a = [value.numerator for value in x]
        b = a if other is self else [value.numerator for value in y]
        bits = kronecker.product_bits(a, b)
        if length * bits < THREADS_MIN_BITS or length < KRONECKER_TERMS_PER_BIT * bits:
            return None
        reserve(length, bits, "This product", 2 * WORKSPACE)
        return RationalBlock(list(map(mpq, kronecker.product(a, b, length, bits))))

    def derivative(self) -> Block:
        return wrap(self.poly.derivative())

    def integral(self) -> Block:
        if self._poly is None or len(self) > 10_000:  # the common denominator would be huge
            return RationalBlock(super().integral().values)
        return wrap(self._poly.integral())

    def evaluate(self, point: Scalar) -> Scalar:
        if isinstance(point, AlgebraicNumber) and 1 < len(self) < 4096:
            value = point._evaluate(self.poly)
            if value is not None:
                return value
        return super().evaluate(point)

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        if not isinstance(divisor, RationalBlock):
            return super().__divmod__(divisor)
        quotient, remainder = divmod(self.poly, divisor.poly)
        return wrap(quotient), wrap(remainder)

    def __mod__(self, divisor: Block) -> Block:
        if not isinstance(divisor, RationalBlock):
            return super().__mod__(divisor)
        return wrap(self.poly % divisor.poly)

    def cancel(self, other: Block) -> tuple[Block, Block]:
        if not isinstance(other, RationalBlock):
            return super().cancel(other)
        shared = self.poly.gcd(other.poly)
        if shared.is_one():
            return self, other
        return wrap(self.poly / shared), wrap(other.poly / shared)


def wrap(poly: fmpq_poly) -> RationalBlock:
    return RationalBlock(None, poly)


def block_of(values: Sequence[Scalar]) -> Block:
    """Return the fastest block that can hold these values, which it takes over."""
    return RationalBlock(values) if set(map(type, values)) <= {mpq} else Block(values)


def fastest(block: Block) -> Block:
    return block if type(block) is RationalBlock else block_of(block.values)


EMPTY, UNIT = RationalBlock([]), RationalBlock([ONE])
