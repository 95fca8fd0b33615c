"""Dense polynomials over the rationals, on FLINT."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, islice
from math import gcd
from operator import add, sub
from typing import cast

from flint import fmpq_poly

from fps.kernels import kronecker
from fps.kernels.block import RINGS, SMALL_BITS, Block, trimmed
from fps.kernels.block import block_of as block_of
from fps.scalars.algebraic.number import AlgebraicNumber
from fps.scalars.number import Scalar, are_rational
from fps.scalars.rational import (
    ONE,
    ZERO,
    Rational,
    bit_size,
    from_flint,
    to_flint,
    to_polynomial,
)
from fps.scalars.rational.denominators import read_out
from fps.support import door
from fps.support.budget import WORKSPACE, reserve
from fps.support.gmp import mpq

# On shorter operands, or fewer terms for their size, FLINT's own FFT is worth the crossing.
KRONECKER_MIN_TERMS, KRONECKER_TERMS_PER_BIT = 4096, 3
STRIDE_MIN_TERMS = 128  # a shorter product is done before a stride has been found


class RationalBlock(Block):
    """Holds reduced values, FLINT's polynomial, or both.

    Converting costs a gcd per term, often more than the arithmetic, so it waits until needed.
    """

    __slots__ = ("_poly", "bits")
    _values: Sequence[Rational] | None
    is_quasi_linear = True

    def __init__(self, values: Sequence[Scalar] | None, poly: fmpq_poly | None = None) -> None:
        self._values = None if values is None else cast("Sequence[Rational]", trimmed(values))
        self._poly, self.bits = poly, SMALL_BITS

    @property
    def values(self) -> Sequence[Rational]:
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

    def __getitem__(self, n: int) -> Rational:
        if not 0 <= n < len(self):
            return ZERO
        return from_flint(self.poly[n]) if self._values is None else self._values[n]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RationalBlock):
            if self._values is None or other._values is None:
                return self.poly == other.poly
            return list(self._values) == list(other._values)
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
        source = self.poly if self._values is None else self._values
        return 0 if source[0] else next(k for k in range(len(source)) if source[k])

    def stride(self) -> int:
        if self._poly is None or len(self) < 2 or self._poly[1]:
            return super().stride()
        return self._poly.numer().deflation()[1]

    def squeeze(self, stride: int) -> Block:
        if self._poly is None or stride == 1:
            return super().squeeze(stride)
        return wrap(fmpq_poly(self._poly.numer().deflate(stride), self._poly.denom()))

    def stretch(self, stride: int) -> Block:
        if self._values is not None or stride == 1:
            return super().stretch(stride)
        return wrap(door.stretch(self.poly, stride))

    def dilated_by(self, scale: Rational) -> list[Rational]:
        return cast("list[Rational]", self.dilated(scale))

    def _bound(self) -> int:
        """Return a bound on the height of FLINT's polynomial, mostly without a pass over it."""
        if self.bits >= SMALL_BITS:
            self.bits = door.height(self.poly)
        return self.bits

    def height(self) -> int:
        if self._poly is None:
            return max(map(bit_size, self.values), default=0)
        self.bits = door.height(self._poly)
        return self.bits

    def truncate(self, length: int) -> Block:
        if self._values is not None or length >= len(self):
            return super().truncate(length)
        return wrap(self.poly.truncate(max(length, 0)), self.bits)

    def shift(self, places: int) -> Block:
        if self._poly is None or places == 0 or not len(self):
            return super().shift(places)
        if places < 0:
            return wrap(self._poly.right_shift(min(-places, len(self))), self.bits)
        return wrap(door.shift(self._poly, places), self.bits)

    def __add__(self, other: Block) -> Block:
        if not isinstance(other, RationalBlock):
            return other + self
        return self._combined(other, add)

    def __sub__(self, other: Block) -> Block:
        if not isinstance(other, RationalBlock):
            return super().__sub__(other)
        return self._combined(other, sub)

    def _combined(self, other: RationalBlock, sign: door.Sign) -> Block:
        x, y, p, q = self.poly, other.poly, self._bound(), other._bound()
        bits = (max(p, q) if x.denom() == y.denom() else p + q) + 1
        return wrap(door.add(x, y, bits, sign), bits)

    def scale(self, factor: Scalar) -> Block:
        if not isinstance(factor, mpq):
            return self.times(block_of([factor]))
        if factor == 1:
            return self
        if self._poly is None or (self._values is not None and len(self._values) <= 2):
            reserve(len(self), bit_size(factor), "This product")
            return RationalBlock([factor * value for value in self.values])
        bits = self._bound() + bit_size(factor)
        return wrap(door.scale(self._poly, to_flint(factor), bits), bits)

    def times(self, other: Block, length: int | None = None) -> Block:
        if not isinstance(other, RationalBlock):
            return other.times(self, length)
        full = len(self) + len(other) - 1
        length = max(full if length is None else min(length, full), 0)
        if length >= STRIDE_MIN_TERMS and (stride := common_stride(self, other)) > 1:
            a = self.squeeze(stride)
            b = a if other is self else other.squeeze(stride)
            return a.times(b, -(-length // stride)).stretch(stride)
        if length >= KRONECKER_MIN_TERMS and (long := self._long_product(other, length)):
            return long
        x, y = self.poly, other.poly
        return wrap(door.multiply(x, y, length, self.height() + other.height()))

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
        if length * bits < door.THREADS_MIN_BITS or length < KRONECKER_TERMS_PER_BIT * bits:
            return None
        reserve(length, bits, "This product", 2 * WORKSPACE)
        return RationalBlock(list(map(mpq, kronecker.product(a, b, length, bits))))

    def derivative(self) -> Block:
        return wrap(self.poly.derivative())

    def integral(self) -> Block:
        # Integers would gain a long common denominator, and lose it again by a gcd each.
        if self._poly is None or len(self) > (10_000 if self._poly.denom() > 1 else 500):
            return super().integral()
        return wrap(door.integral(self._poly))

    def evaluate(self, point: Scalar) -> Scalar:
        if isinstance(point, AlgebraicNumber) and 1 < len(self) < 4096:
            value = point._evaluate(self.poly)
            if value is not None:
                return value
        return super().evaluate(point)

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        if not isinstance(divisor := divisor.dense(), RationalBlock):
            return super().__divmod__(divisor)
        quotient, remainder = door.divide(self.poly, divisor.poly)
        return wrap(quotient), wrap(remainder)

    def cancel(self, other: Block) -> tuple[Block, Block]:
        if not isinstance(other, RationalBlock):
            theirs, mine = other.cancel(self)
            return mine, theirs
        shared = door.gcd(self.poly, other.poly)
        if shared.is_one():
            return self, other
        return wrap(self.poly / shared), wrap(other.poly / shared)


def wrap(poly: fmpq_poly, bits: int = SMALL_BITS) -> RationalBlock:
    made = object.__new__(RationalBlock)
    made._values, made._poly, made.bits = None, poly, bits
    return made


def common_stride(a: Block, b: Block) -> int:
    return 1 if (stride := a.stride()) == 1 else gcd(stride, b.stride())


def fastest(block: Block) -> Block:
    """Return a rational block as one, whichever ring it was computed in."""
    is_settled = type(block) is RationalBlock or block.is_sparse or block.modulus
    return block if is_settled or not are_rational(block.values) else block_of(block.values)


RINGS[""] = RationalBlock
EMPTY, UNIT = RationalBlock([]), RationalBlock([ONE])
