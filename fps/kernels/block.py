"""The interface that every kernel is written over: a polynomial, with the plain algorithms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, zip_longest
from math import gcd
from operator import add, itemgetter, sub
from typing import Protocol, TypeVar

from fps.kernels.ring import RINGS, Ring, common_ring, ring_of
from fps.scalars.number import Scalar, integer_power, repeated_squaring, size
from fps.scalars.rational import ONE, ZERO
from fps.support.budget import WORKSPACE, reserve

T = TypeVar("T")


class Sign(Protocol):
    """`operator.add` or `operator.sub`."""

    def __call__(self, a: T, b: T, /) -> T: ...


# A result of fewer bits needs no guard, no threads and no search for structure.
SMALL = 1 << 22
# From this degree of both divisor and quotient on, two products beat a long division.
NEWTON_MIN_DEGREE = 12


def block_of(values: Sequence[Scalar]) -> Block:
    """Return the block of the ring that these values lie in. It takes them over."""
    return ring_of(values).block(values)


def zeros(count: int, zero: Scalar = ZERO) -> list[Scalar]:
    if count > 1000:
        reserve(count, 0, "This many terms")
    return [zero] * count


def trimmed(values: Sequence[Scalar]) -> Sequence[Scalar]:
    length = len(values)
    while length and not values[length - 1]:
        length -= 1
    return values if length == len(values) else values[:length]


class Block:
    """An immutable polynomial over a ring. These loops serve any numbers; rings override them."""

    __slots__ = ("_values", "bits", "ring")
    is_sparse = False
    _poly: object = None  # FLINT's polynomial, where a block has made that

    def __init__(self, values: Sequence[Scalar], ring: Ring | None = None) -> None:
        self._values: Sequence[Scalar] | None = trimmed(values)
        self.ring = ring or NUMBERS
        # When less than SMALL, FLINT holds the block, and this bounds the bits of a coefficient.
        self.bits = SMALL

    @property
    def modulus(self) -> int:
        return self.ring.modulus

    def dense(self) -> Block:
        return self

    def prepared(self) -> Block:
        """Return this block, having made the form that arithmetic on it needs."""
        return self

    def over(self, ring: Ring) -> Block:
        """Return this block over a larger ring, or reduced modulo m."""
        return self if ring is self.ring else ring.convert(self)

    def simplest(self) -> Block:
        """Return this block over the least ring that holds it."""
        return self if self.ring.modulus else block_of(self.values)

    @property
    def values(self) -> Sequence[Scalar]:
        """The coefficients from z^0 to the last nonzero one."""
        assert self._values is not None
        return self._values

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, n: int) -> Scalar:
        if (values := self._values) is not None:
            return values[n] if 0 <= n < len(values) else self.ring.zero
        return self._inside(n, n + 1)[0] if 0 <= n < len(self) else self.ring.zero

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Block) and len(self) == len(other) and self.terms() == other.terms()
        )

    def __hash__(self) -> int:
        return hash((len(self), self[0], self[len(self) - 1]))

    def slice(self, start: int, stop: int) -> list[Scalar]:
        """Return exactly the coefficients start <= n < stop, with any zeros around the block."""
        if stop - start > 1000:
            reserve(stop - start, 0, "This slice")
        if (values := self._values) is not None and 0 <= start <= stop <= len(values):
            return [*values[start:stop]]
        length, zero = len(self), self.ring.zero
        if 0 <= start <= stop <= length:
            return self._inside(start, stop)
        inside = self._inside(min(max(start, 0), length), min(max(stop, 0), length))
        before = max(min(stop, 0) - start, 0)
        return [zero] * before + inside + [zero] * (stop - start - before - len(inside))

    def _inside(self, start: int, stop: int) -> list[Scalar]:
        return list(self.values[start:stop])

    def terms(self) -> list[tuple[int, Scalar]]:
        """Return the nonzero terms as (exponent, coefficient)."""
        return [(k, value) for k, value in enumerate(self.values) if value]

    def nonzero(self, start: int = 0) -> Iterator[tuple[int, Scalar]]:
        """Yield the same from z^start on, making few more numbers than are asked for."""
        if (values := self._values) is not None:
            yield from filter(itemgetter(1), enumerate(islice(values, start, None), start))
            return
        while start < len(self):
            stop = min(2 * start + 1, len(self))
            yield from (term for term in enumerate(self._inside(start, stop), start) if term[1])
            start = stop

    def has_at_most(self, terms: int) -> bool:
        """Say whether at most this many coefficients are nonzero."""
        return len(self) <= terms or next(islice(self.nonzero(), terms, None), None) is None

    def valuation(self, start: int = 0, default: int = -1) -> int:
        """Return the first exponent from `start` on with a nonzero coefficient, or `default`."""
        return next(self.nonzero(start), (default,))[0]

    def starts_with_one(self) -> bool:
        return bool(self[0] == 1)

    def stride(self) -> int:
        """Return the largest s for which this is a polynomial in z**s; 0 for a constant."""
        found = max(self.valuation(1), 0)
        for k, _ in self.nonzero(found) if found > 1 else ():
            if (found := gcd(found, k)) == 1:
                break
        return found

    def height(self) -> int:
        """Estimate the bits of the largest coefficient."""
        return max(map(size, self.values), default=0)

    def truncate(self, length: int) -> Block:
        return self if length >= len(self) else self.ring.block(self.values[: max(length, 0)])

    def shift(self, places: int) -> Block:
        """Multiply by z**places; terms that would get a negative exponent are dropped."""
        if places == 0 or not len(self):
            return self
        if places < 0:
            return self.ring.block(self.values[-places:])
        return self.ring.block([*zeros(places), *self.values])

    def inflate(self, stride: int) -> Block:
        """Replace z by z**stride."""
        if stride == 1 or len(self) < 2:
            return self
        values = zeros(stride * (len(self) - 1) + 1)
        values[::stride] = self.values
        return self.ring.block(values)

    def deflate(self, stride: int) -> Block:
        """Undo `inflate`."""
        return self if stride == 1 else self.ring.block(self.values[::stride])

    def mapped(self, function: Callable[[Scalar], Scalar]) -> Block:
        """Apply a function that keeps 0 to each coefficient."""
        return block_of([*map(function, self.values), self.ring.zero])

    def reverse(self) -> Block:
        return self.ring.block(self.values[::-1])

    def dilated(self, factor: Scalar) -> list[Scalar]:
        """Return the coefficients after z is replaced by factor * z."""
        reserve(len(self), self._power_size(factor) // 2, "This substitution")
        values: list[Scalar] = []
        weight: Scalar = ONE
        for value in self.values:
            values.append(value * weight if value else value)
            weight = weight * factor
        return values

    def _power_size(self, base: Scalar) -> int:
        """Return the size of the highest power that a substitution needs, if that can be large."""
        is_large = len(self) > 64 or (len(self) > 2 and size(base) > SMALL // 64)
        return size(integer_power(base, len(self) - 1)) if is_large else 0

    def dilate(self, factor: Scalar) -> Block:
        return block_of([*self.dilated(factor * (self.ring.zero + 1)), self.ring.zero])

    def plus(
        self, other: Block, places: int = 0, length: int | None = None, sign: Sign = add
    ) -> Block:
        """Return sign(self, z^places * other), cut to `length` terms.

        If `places` is negative, it is this block that moves up instead.
        """
        if self.ring is not other.ring and self.ring.adds_apart(other):
            return self.over(NUMBERS).plus(other, places, length, sign).simplest()
        ring = common_ring(self.ring, other.ring)
        a, b = self.over(ring), other.over(ring)
        if a is not self or b is not other:  # in one ring there may be a direct way
            return a.plus(b, places, length, sign)
        i, j = (0, places) if places >= 0 else (-places, 0)
        if length is not None:
            a, b = a.truncate(length - i), b.truncate(length - j)
        a, b = a.shift(i) if i else a, b.shift(j) if j else b
        if sign is add and not len(a):
            return b
        return (b if b.is_sparse else a)._sum(a, b, sign)

    def _sum(self, a: Block, b: Block, sign: Sign) -> Block:
        """Add two blocks of this one's ring, of which this is the sparse one if either is."""
        pairs = zip_longest(a.values, b.values, fillvalue=ZERO)
        return self.ring.block(
            [(sign(x, y) if x else y if sign is add else -y) if y else x for x, y in pairs]
        )

    def __add__(self, other: Block) -> Block:
        return self.plus(other)

    def __sub__(self, other: Block) -> Block:
        return self.plus(other, 0, None, sub)

    def __neg__(self) -> Block:
        return self.ring.block([-value for value in self.values])

    def scale(self, factor: Scalar) -> Block:
        return self.times(block_of([factor]))

    def times(self, other: Block, length: int | None = None) -> Block:
        """Return the product, cut to `length` terms."""
        ring = common_ring(self.ring, other.ring)
        a, b = self.over(ring), other.over(ring)
        if a is not self or b is not other:
            return a.times(b, length)
        full = len(a) + len(b) - 1
        length = max(full if length is None else min(length, full), 0)
        return b._product(a, length) if b.is_sparse else a._product(b, length)

    def _product(self, other: Block, length: int) -> Block:
        """Multiply by a block of this ring, which is dense unless this one is sparse too."""
        if 1 in (len(self), len(other)):
            factor, block = (self[0], other) if len(self) == 1 else (other[0], self)
            if length > 16:
                reserve(length, size(factor), "This product")
            return self.ring.block([factor * c if c else c for c in block.values[:length]])
        reserve(length, self.height() + other.height(), "This product")
        total, right = zeros(length), other.terms()
        for i, a in self.terms():
            for j, b in right:
                if i + j >= length:
                    break
                total[i + j] = total[i + j] + a * b if total[i + j] else a * b
        return self.ring.block(total)

    def power(self, exponent: int, length: int | None = None) -> Block:
        """Return a non-negative integer power, cut to `length` terms."""
        if len(self) == 1 or not exponent:
            return self.ring.block([integer_power(self[0], exponent)] * (length != 0))
        if length is None:
            bits = self.height() if self.modulus else exponent * (min(self.height(), 64) - 1)
            reserve((len(self) - 1) * exponent + 1, bits, "This power", WORKSPACE)
        return self._power(exponent, length)

    def _power(self, exponent: int, length: int | None) -> Block:
        one = self.ring.block([ONE])
        result = repeated_squaring(self, exponent, one, lambda a, b: a.times(b, length))
        return result if length is None else result.truncate(length)

    def inverse(self, length: int) -> Block:
        """Return `length` terms of the inverse, at least one, by Newton's iteration."""
        if length == 1:
            return self.ring.block([1 / self[0]])
        half = self.inverse(known := (length + 1) // 2)
        error = self.truncate(length).times(half, length).shift(-known)
        return half.plus(half.times(error, length - known), known, None, sub)

    def derivative(self) -> Block:
        return self.ring.block([k * value for k, value in enumerate(self.values)][1:])

    def integral(self) -> Block:
        return self.ring.block([ZERO, *(value / k for k, value in enumerate(self.values, 1))])

    def evaluate(self, point: Scalar) -> Scalar:
        self._power_size(point)  # refuses an oversized result at once
        total: Scalar = ZERO
        for value in reversed(self.values):
            total = total * point + value
        return total

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        degree, ring = len(divisor) - 1, common_ring(self.ring, divisor.ring)
        if min(degree, length := len(self) - degree) >= NEWTON_MIN_DEGREE and ring.is_quasi_linear:
            backward = self.reverse().times(divisor.reverse().inverse(length), length)
            quotient = backward.reverse().shift(length - len(backward))
            return quotient, self.truncate(degree) - quotient.times(divisor, degree)
        rest = list(self.values)
        *lower, (_, leading) = divisor.terms()
        inverse = 1 / leading
        for top in reversed(range(degree, len(rest))):
            rest[top] = factor = rest[top] * inverse
            if factor:
                for k, value in lower:
                    rest[top - degree + k] -= factor * value
        return ring.block(rest[degree:]), ring.block(rest[:degree])

    def __mod__(self, divisor: Block) -> Block:
        return divmod(self, divisor)[1]

    def cancel(self, other: Block) -> tuple[Block, Block]:
        """Return this block and the other, both nonzero, divided by their gcd.

        They are the very same objects if there is none.
        """
        ring = common_ring(self.ring, other.ring)
        a, b = self.over(ring), other.over(ring)
        return (b if b.is_sparse else a)._cancelled(a, b) or (self, other)

    def _cancelled(self, a: Block, b: Block) -> tuple[Block, Block] | None:
        """Cancel two blocks as `_sum` adds them, or return `None` if they are coprime."""
        shared, rest = a, b
        while len(rest) > 1:
            shared, rest = rest.scale(1 / rest[len(rest) - 1]), shared % rest
        return None if len(rest) else (divmod(a, shared)[0], divmod(b, shared)[0])


class Numbers(Ring):
    """Any numbers that mix, such as those of many fields, left as they are."""

    def block(self, values: Sequence[Scalar]) -> Block:
        return Block(values, self)


NUMBERS = Numbers()
RINGS[object] = lambda values: NUMBERS
