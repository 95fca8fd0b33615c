"""Dense polynomials over the rationals, on FLINT."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice
from math import gcd
from operator import add, mul
from typing import cast

from flint import ctx, fmpq_poly, fmpq_series, fmpz_poly

from fps.kernels import kronecker
from fps.kernels.block import SMALL, Block, Sign, trimmed
from fps.kernels.block import block_of as block_of
from fps.kernels.ring import RINGS, Ring
from fps.kernels.rings.native import Univariate, first_nonzero
from fps.scalars.number import Number, Scalar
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
from fps.support import guard
from fps.support.budget import WORKSPACE, fits, reserve
from fps.support.gmp import mpq
from fps.support.operators import poly_add, poly_sub

SeriesOperation = Callable[..., fmpq_series]  # of one operand or two

# On shorter operands, or fewer terms for their size, FLINT's own FFT is worth the crossing.
KRONECKER_MIN_TERMS, KRONECKER_TERMS_PER_BIT = 4096, 3
STRIDE_MIN_TERMS = 128  # a shorter product is done before a stride has been found
REMEASURED_MAX_TERMS = 512  # measuring so few terms costs less than a loose bound does
# Beyond these, reading FLINT's form out again costs more than a loop over the values.
CONVERTED_MAX_TERMS, CONVERTED_MAX_BITS = 4096, 256
MAX_PASSES = 3  # over the values, before packing them and reading them out would have been quicker
PASS_MIN_TERMS, FEW_TERMS = 64, 16
SHORT_DIVISOR = 8
ENDLESS = 1 << 30  # the precision at which one of FLINT's series stands for a polynomial
_new = object.__new__


class RationalBlock(Block):
    """Holds reduced values, FLINT's polynomial, FLINT's series, or several of them.

    Values cost a gcd per term, and a series can be made a polynomial only term by term. Both often
    cost more than the arithmetic, so each form is made when it is needed.
    """

    __slots__ = ("_height", "_passes", "_poly", "_series")
    _values: Sequence[Rational] | None
    _poly: fmpq_poly | None
    _series: fmpq_series | None

    def __init__(self, values: Sequence[Scalar]) -> None:
        self._values = trimmed(values)  # type: ignore[assignment]
        self.ring, self.bits = RATIONALS, SMALL
        self._poly = self._series = None
        self._passes = 0

    @property
    def values(self) -> Sequence[Rational]:
        if self._values is None:
            series = self._series if self._poly is None else None
            self._values = read_out(self.poly if series is None else series)
        return self._values

    @property
    def has_values(self) -> bool:
        return self._values is not None

    @property
    def poly(self) -> fmpq_poly:
        if self._poly is not None:
            return self._poly
        if (series := self._series) is not None:
            self._poly = poly = fmpq_poly(fmpz_poly(series.numer().coeffs()), series.denom())
            self._series = None if self.bits * len(poly) > SMALL else series
        else:
            self._poly = poly = to_polynomial(self.values)
            self.height()
        return poly

    def series(self, length: int) -> fmpq_series:
        """Return this block as a series of FLINT's that is known to `length` terms or more."""
        series, poly = self._series, self._poly
        if series is not None and series.prec >= length:
            return series
        if series is not None and poly is None:
            # FLINT has no call that pads with zeros, but initialising a copy again keeps its terms.
            padded = fmpq_series(series, None, series.prec)
            padded.__init__(None, None, ENDLESS)  # type: ignore[misc]
            if len(padded) == len(series):
                self._series = padded
                return padded
        series = fmpq_series(self.poly if poly is None else poly, None, ENDLESS)
        self._series = series if self.bits * len(series) <= SMALL else None
        return series

    def prepared(self) -> Block:
        self.poly  # noqa: B018
        return self

    def simplest(self) -> Block:
        return self

    def _held(self) -> Sequence[Rational] | fmpq_poly | fmpq_series:
        """Return any form that is at hand."""
        if self._values is not None:
            return self._values
        return self.poly if (series := self._series) is None else series

    def __len__(self) -> int:
        return len(self._held() if (poly := self._poly) is None else poly)

    def __getitem__(self, n: int) -> Rational:
        held = self._held() if self._values is not None or self._poly is None else self._poly
        if not 0 <= n < len(held):
            return ZERO
        return value if isinstance(value := held[n], mpq) else from_flint(value)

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

    def valuation(self, start: int = 0, default: int = -1) -> int:
        held = self._held() if (poly := self._poly) is None else poly
        return first_nonzero(held, start, default)

    def starts_with_one(self) -> bool:
        return super().starts_with_one() if self._poly is None else self._poly[0] == 1

    def stride(self) -> int:
        if self._values is not None or self.valuation(1) <= 1:
            return super().stride()
        return self.poly.numer().deflation()[1]

    def deflate(self, stride: int) -> Block:
        if self._values is not None or stride == 1:
            return super().deflate(stride)
        return wrap(fmpq_poly(self.poly.numer().deflate(stride), self.poly.denom()), self.bits)

    def inflate(self, stride: int) -> Block:
        if stride == 1 or len(self) < 2 or self._keeps_values():
            return super().inflate(stride)
        if (length := len(poly := self.poly) * stride) > 1000:
            reserve(length, 0, "A polynomial of this degree")
        return wrap(fmpq_poly(poly.numer().inflate(stride), poly.denom()), self.bits)

    def dilated_by(self, scale: Rational) -> list[Rational]:
        return cast("list[Rational]", self.dilated(scale))

    def dilate(self, factor: Scalar) -> Block:
        if type(factor) is not mpq or self._keeps_values():
            return block_of(self.dilated(factor))
        poly, line = self.poly, fmpq_poly([0, to_flint(factor)])
        if (bits := self.bits + len(poly) * (bit_size(factor) - 2)) * len(poly) >= SMALL:
            return block_of(self.dilated(factor))
        return wrap(poly(line), bits + 2 * len(poly) * (abs(factor) != 1))

    def height(self) -> int:
        if self._poly is None and self._values is not None:
            return max(map(bit_size, self._values), default=0)
        if (found := getattr(self, "_height", None)) is None:
            found = self._height = self.bits = guard.height(self.poly)
        return found

    def bound(self, length: int) -> int:
        """Return a bound on the height of FLINT's polynomial, measuring it only where that pays."""
        self.poly  # noqa: B018
        is_loose = length <= REMEASURED_MAX_TERMS or not fits(length, self.bits, WORKSPACE)
        return self.height() if is_loose or self.bits >= SMALL else self.bits

    def _keeps_values(self) -> bool:
        """Say whether an operation that goes term by term is better done on the values."""
        if not (values := self._values):
            return False
        is_long = len(values) > CONVERTED_MAX_TERMS and self._poly is None
        return is_long or bit_size(values[-1]) > CONVERTED_MAX_BITS

    def _packs(self, other: RationalBlock) -> bool:
        """Pack an operand that is a few small values, and say whether there was one."""
        for block in (self, other):
            is_few = block._poly is None and 0 < len(block._values or ()) <= FEW_TERMS
            if is_few and not block._keeps_values():
                return bool(block.poly)
        return False

    def _takes_a_pass(self) -> bool:
        """Say whether small values, with those that they came from, are not yet worth packing."""
        if self._poly is not None or self._series is not None or len(self.values) < PASS_MIN_TERMS:
            return False
        self._passes += 1
        return self._passes <= MAX_PASSES and bit_size(self.values[-1]) <= CONVERTED_MAX_BITS

    def _passed(self, values: Sequence[Scalar]) -> Block:
        made = RationalBlock(values)
        made._passes = getattr(self, "_passes", 0)
        return made

    def truncate(self, length: int) -> Block:
        if (poly := self._poly) is None or self.bits > CONVERTED_MAX_BITS:
            if length >= len(self):
                return self
            if length <= 0 or self._keeps_values():
                return RationalBlock(self.values[:length]) if length > 0 else EMPTY
            if poly is None and (series := self._series) is not None:
                return wrap(None, self.bits, fmpq_series(series, None, length))
            poly = self.poly
        if length >= len(poly):
            return self
        return wrap(poly.truncate(length), self.bits) if length > 0 else EMPTY

    def shift(self, places: int) -> Block:
        if places == 0 or (self._values and self._keeps_values()):
            return super().shift(places)
        if (poly := self._poly) is None:
            if (series := self._series) is not None and 0 < places < len(POWERS):
                return self.times(POWERS[places], len(series) + places)
            poly = self.poly
        if not (length := len(poly)):
            return self
        if places > 1000:
            reserve(places, 0, "A polynomial of this degree")
        if places > 0:
            return wrap(poly.left_shift(places), self.bits)
        return wrap(poly.right_shift(-places if -places < length else length), self.bits)

    def plus(
        self, other: Block, places: int = 0, length: int | None = None, sign: Sign = add
    ) -> Block:
        if type(other) is not RationalBlock:
            return super().plus(other, places, length, sign)
        x, y, bits = self._poly, other._poly, self.bits + other.bits + 1
        if x is None or y is None:
            terms = max(len(self), len(other)) + abs(places) if length is None else length
            if abs(places) >= terms or bits * terms >= SMALL:
                if self._packs(other):
                    return self.plus(other, places, length, sign)
                return super().plus(other, places, length, sign)
            if places:
                a, b = (self, other.shift(places)) if places > 0 else (self.shift(-places), other)
                return by_series(sign, terms, bits, a, b)  # type: ignore[arg-type]
            return by_series(sign, terms, bits, self, other)
        if bits * (len(x) + len(y) + (places and abs(places))) >= SMALL:
            return super().plus(other, places, length, sign)
        if places > 0:
            y = y.left_shift(places)
        elif places:
            x = x.left_shift(-places)
        x = poly_add(x, y) if sign is add else poly_sub(x, y)
        return wrap(x if length is None or len(x) <= length else x.truncate(length), bits)

    def _sum(self, a: Block, b: Block, sign: Sign) -> Block:
        assert isinstance(a, RationalBlock) and isinstance(b, RationalBlock)
        long, short = (a, b) if len(a) >= len(b) else (b, a)
        if (short.has_values or len(short) < PASS_MIN_TERMS) and long._takes_a_pass():
            return long._passed(super()._sum(a, b, sign).values)
        x, y, length = a.poly, b.poly, len(long)
        p, q = a.bound(length), b.bound(length)
        bits = (max(p, q) if x.denom() == y.denom() else p + q) + 1
        return wrap(guard.add(x, y, bits, sign), bits)

    def __neg__(self) -> Block:
        if (poly := self._poly) is not None and self.bits <= CONVERTED_MAX_BITS:
            return wrap(-poly, self.bits)
        return self.scale(-ONE)

    def scale(self, factor: Scalar) -> Block:
        if type(factor) is not mpq:
            return super().scale(factor)
        if factor == 1:
            return self
        return EMPTY if (block := RATIONALS.constants[factor]) is None else self.times(block)

    def times(self, other: Block, length: int | None = None) -> Block:
        if type(other) is not RationalBlock:
            return super().times(other, length)
        bits = self.bits + other.bits + 12  # for the sum of the products in a term
        x, y = self._poly, other._poly
        if length is None:
            length = len(self) + len(other) if x is None or y is None else len(x) + len(y)
        if not 0 < bits * length < SMALL:
            return self.times(other, length) if self._packs(other) else super().times(other, length)
        if x is None or y is None:
            return by_series(mul, length, bits, self, other)
        return wrap(x.mul_low(y, length), bits)

    def _product(self, other: Block, length: int) -> Block:
        assert isinstance(other, RationalBlock)
        for a, b in ((self, other), (other, self)):
            if len(b) == 1 and (a._keeps_values() or a._takes_a_pass()):
                reserve(length, bit_size(factor := b[0]), "This product")
                return a._passed([factor * value for value in a.values[:length]])
        is_long = min(len(self), len(other), length) >= STRIDE_MIN_TERMS
        if is_long and (i := self.valuation()) + (j := other.valuation()):
            first = self.shift(-i)  # without its zeros, an odd series shows its stride
            return first.times(first if other is self else other.shift(-j), length - i - j).shift(
                i + j
            )
        if is_long and (stride := common_stride(self, other)) > 1:
            short = self.deflate(stride)
            second = short if other is self else other.deflate(stride)
            return short.times(second, -(-length // stride)).inflate(stride)
        if length >= KRONECKER_MIN_TERMS and (long := self._long_product(other, length)):
            return long
        x, y, bits = self.poly, other.poly, self.bound(length) + other.bound(length)
        if is_long:  # only a true size shows whether threads pay
            bits = self.height() + other.height()
        return wrap(guard.multiply(x, y, length, bits), bits + length.bit_length())

    def _long_product(self, other: RationalBlock, length: int) -> RationalBlock | None:
        """Multiply integers that FLINT does not hold yet, where crossing over would not pay."""
        if any(block._values is None or block._poly is not None for block in (self, other)):
            return None
        x, y = self.values[:length], other.values[:length]
        if 3 * min(len(x), len(y)) < length or not all(map(mpq.is_integer, chain(x, y))):
            return None
        a = [value.numerator for value in x]
        b = a if other is self else [value.numerator for value in y]
        bits = kronecker.product_bits(a, b)
        if length * bits < guard.THREADS_MIN_BITS or length < KRONECKER_TERMS_PER_BIT * bits:
            return None
        reserve(length, bits, "This product", 2 * WORKSPACE)
        return RationalBlock(list(map(mpq, kronecker.product(a, b, length, bits))))

    def power(self, exponent: int, length: int | None = None) -> Block:
        if exponent < 2:
            return super().power(exponent, length)
        terms = (len(self) - 1) * exponent + 1 if length is None else length
        if self.bits * exponent * terms >= SMALL and len(self) <= REMEASURED_MAX_TERMS:
            self.prepared().height()
        bits = (self.bits + terms.bit_length()) * exponent
        if not 0 < bits * terms < SMALL:
            return super().power(exponent, length)
        if (poly := self._poly) is None:
            return by_series(lambda f: f**exponent, terms, bits, self)
        return wrap(poly.pow_trunc(exponent, terms), bits)

    def derivative(self) -> Block:
        poly = self.poly if self._poly is None else self._poly
        return wrap(poly.derivative(), self.bits + 32)

    def integral(self) -> Block:
        if (poly := self._poly) is not None:
            bits = self.bits + 2 * (length := len(poly))
            if length <= 500 and bits * length < SMALL:
                return wrap(poly.integral(), bits)
        # Integers would gain a long common denominator, and lose it again by a gcd each.
        if self._keeps_values() or len(self) > (10_000 if self.poly.denom() > 1 else 500):
            return super().integral()
        return wrap(guard.integral(self.poly))

    def evaluate(self, point: Scalar) -> Scalar:
        poly = self._poly
        if poly and isinstance(point, mpq) and self.bits + len(poly) * bit_size(point) < SMALL >> 6:
            return from_flint(poly(to_flint(point)))
        if isinstance(point, Number) and point._kind == "algebraic" and 1 < len(self) < 4096:
            value = point._evaluate(self.poly)
            if value is not None:
                return value
        return super().evaluate(point)

    def at(self, inner: RationalBlock) -> Block | None:
        """Return this polynomial of another, if that is small."""
        p, q = self.poly, inner.poly
        bits = self.bits + len(p) * (inner.bits + len(q).bit_length())
        return wrap(p(q), bits) if bits * len(p) * len(q) < SMALL else None

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        if not isinstance(divisor := divisor.dense(), RationalBlock):
            return super().__divmod__(divisor)
        quotient, remainder = guard.divide(self.poly, divisor.poly)
        return wrap(quotient), wrap(remainder)

    def cancel(self, other: Block) -> tuple[Block, Block]:
        if type(other) is not RationalBlock:
            return super().cancel(other)
        return self._cancelled(self, other) or (self, other)

    def _cancelled(self, a: Block, b: Block) -> tuple[Block, Block] | None:
        assert isinstance(a, RationalBlock) and isinstance(b, RationalBlock)
        x, y = a.poly, b.poly
        is_small = (a.bits + b.bits) * (len(x) + len(y)) < SMALL
        if is_small and len(y) <= SHORT_DIVISOR < len(x) and guard.height(y) == 2:
            whole, rest = divmod(x, y)  # by the likes of 1 - z, that is quicker than a gcd
            if rest.is_zero():
                return wrap(whole, guard.height(whole)), UNIT
        if (shared := x.gcd(y) if is_small else guard.gcd(x, y)).is_one():
            return None
        # A factor has at most 2^degree times the height (Mignotte), apart from the scaling.
        lost = guard.height(shared)
        return wrap(x / shared, a.bits + lost + 2 * len(x)), wrap(
            y / shared, b.bits + lost + 2 * len(y)
        )


def wrap(
    poly: fmpq_poly | None, bits: int = SMALL, series: fmpq_series | None = None
) -> RationalBlock:
    """Return the block of FLINT's polynomial, or without one, of its series."""
    made = _new(RationalBlock)
    made.ring = RATIONALS
    made._poly = poly
    made._series = series
    made.bits = bits
    made._values = None
    return made


def by_series(
    operation: SeriesOperation,
    length: int,
    bits: int,
    a: RationalBlock,
    b: RationalBlock | None = None,
) -> RationalBlock:
    """Return `length` > 0 terms of an operation on FLINT's series, whose size has been checked."""
    if (x := a._series) is None or x.prec < length:
        x = a.series(length)
    if b is not None and ((y := b._series) is None or y.prec < length):
        y = x if b is a else b.series(length)
    with guard.lock:
        cap = ctx.cap
        try:
            ctx.cap = length
            result = operation(x) if b is None else operation(x, y)
        finally:
            ctx.cap = cap
    if result.prec != length:  # a thread that is not ours changed the cap under us
        return by_series(operation, length, bits, a, b)
    if (size := bits * length) < SMALL <= size * length and (count := len(result)):
        # Bounds on growth compound, and would soon send a loop the slow way. The last term shows
        # the true growth, and measuring all would cost as much as the operation.
        last = result[count - 1].height_bits() + result.denom().bit_length()
        bits = min(bits, max(2 * last, a.bits, 0 if b is None else b.bits) + 1)
    return wrap(None, bits, result)


def of_integers(values: list[int]) -> RationalBlock | None:
    """Return the block of a list, or `None` if it holds anything but integers."""
    try:
        poly = fmpz_poly(values)
    except TypeError:
        return None
    return wrap(fmpq_poly(poly), poly.height_bits() + 1)


def common_stride(a: Block, b: Block) -> int:
    return 1 if (stride := a.stride()) == 1 else gcd(stride, b.stride())


class Rationals(Univariate[fmpq_poly]):
    has_direct_inverse = True

    def dot(self, left: Iterable[mpq], right: Iterable[mpq]) -> mpq:  # type: ignore[override]
        products = map(mul, left, right)
        return sum(products, next(products, ZERO))

    def held(self, p: fmpq_poly, bound: int | None = None, bits: int | None = None) -> Block:
        return wrap(p, bits or SMALL)

    def block(self, values: Sequence[Scalar]) -> Block:
        return RationalBlock(values)

    def constant_block(self, number: int | Rational) -> Block | None:
        if type(number) is int:
            return wrap(fmpq_poly(number), number.bit_length() + 1) if number else None
        top, bottom = map(int, number.as_integer_ratio())
        bits = top.bit_length() + bottom.bit_length()
        return wrap(fmpq_poly(top) / bottom, bits) if top else None

    def join(self, other: Ring) -> Ring:
        return other


RATIONALS = Rationals(fmpq_poly)
RINGS[mpq] = lambda values: RATIONALS
EMPTY = wrap(fmpq_poly(), 1)
POWERS = [wrap(fmpq_poly([1]).left_shift(k), 1) for k in range(16)]  # of z
UNIT = RATIONALS.constants[1] = POWERS[0]
EMPTY._values, UNIT._values = [], [ONE]
