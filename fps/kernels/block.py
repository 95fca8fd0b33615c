"""Dense polynomials over any coefficients, by the plain algorithms."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from fps.scalars.number import Number, Scalar, integer_power, repeated_squaring, size
from fps.scalars.rational import ONE, ZERO
from fps.scalars.symbolic import Symbolic, cancel_in_z
from fps.support.budget import WORKSPACE, reserve

SMALL_BITS = 1 << 16  # a product below this size needs neither a guard nor threads


def trimmed(values: Sequence[Scalar]) -> Sequence[Scalar]:
    length = len(values)
    while length and not values[length - 1]:
        length -= 1
    return values if length == len(values) else values[:length]


class Block:
    """An immutable polynomial. `RationalBlock` overrides its methods with FLINT's."""

    __slots__ = ("_values",)
    bits = SMALL_BITS  # when less, FLINT holds the block and this bounds its height

    def __init__(self, values: Sequence[Scalar]) -> None:
        self._values: Sequence[Scalar] | None = trimmed(values)
        if len(kinds := {type(v): v for v in values if isinstance(v, Number)}) > 1:
            sum(kinds.values(), ZERO)  # raises at once if these kinds of number do not mix

    @property
    def values(self) -> Sequence[Scalar]:
        """The coefficients from z^0 to the last nonzero one."""
        assert self._values is not None
        return self._values

    def _like(self, values: Sequence[Scalar]) -> Block:
        """Return a block of this class, for values that come from this block's alone."""
        return Block(values)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, n: int) -> Scalar:
        return self.values[n] if 0 <= n < len(self) else ZERO

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Block) and list(self.values) == list(other.values)

    def __hash__(self) -> int:
        return hash((len(self), self[0], self[len(self) - 1]))

    def slice(self, start: int, stop: int) -> list[Scalar]:
        """Return exactly the coefficients start <= n < stop, with any zeros around the block."""
        reserve(stop - start, 0, "This slice")
        inside = self._inside(min(max(start, 0), len(self)), min(max(stop, 0), len(self)))
        before = max(min(stop, 0) - start, 0)
        return [ZERO] * before + inside + [ZERO] * (stop - start - before - len(inside))

    def _inside(self, start: int, stop: int) -> list[Scalar]:
        return list(self.values[start:stop])

    def terms(self) -> list[tuple[int, Scalar]]:
        """Return the nonzero terms as (exponent, coefficient)."""
        return [(k, value) for k, value in enumerate(self.values) if value]

    def has_at_most(self, terms: int) -> bool:
        """Say whether at most this many coefficients are nonzero."""
        return len(self) <= terms or sum(map(bool, self.values)) <= terms

    def valuation(self) -> int:
        """Return the first exponent with a nonzero coefficient; the block must have one."""
        return next(k for k, value in enumerate(self.values) if value)

    def height(self) -> int:
        """Estimate the bits of the largest coefficient."""
        return max(map(size, self.values), default=0)

    def truncate(self, length: int) -> Block:
        return self if length >= len(self) else self._like(self.values[: max(length, 0)])

    def shift(self, places: int) -> Block:
        """Multiply by z**places; terms that would get a negative exponent are dropped."""
        if places == 0 or not len(self):
            return self
        if places < 0:
            return self._like(self.values[-places:])
        reserve(places, 0, "A polynomial of this degree")
        return self._like([ZERO] * places + list(self.values))

    def stretch(self, stride: int) -> Block:
        """Replace z by z**stride."""
        if len(self) < 2:
            return self
        reserve(stride * len(self), 0, "A polynomial of this degree")
        values = [ZERO] * (stride * (len(self) - 1) + 1)
        values[::stride] = self.values
        return self._like(values)

    def reverse(self) -> Block:
        return self._like(self.values[::-1])

    def dilated(self, factor: Scalar) -> list[Scalar]:
        """Return the coefficients after z is replaced by factor * z."""
        if len(self) > 64:
            reserve(len(self), size(integer_power(factor, len(self))) // 2, "This substitution")
        values, weight = [], ONE
        for value in self.values:
            values.append(value * weight if value else value)
            weight = weight * factor
        return values

    def __add__(self, other: Block) -> Block:
        return Block([a + b for a, b in zip_longest(self.values, other.values, fillvalue=ZERO)])

    def __neg__(self) -> Block:
        return self.scale(-ONE)

    def __sub__(self, other: Block) -> Block:
        return self + -other

    def scale(self, factor: Scalar) -> Block:
        return Block([factor * value for value in self.values])

    def times(self, other: Block, length: int | None = None) -> Block:
        """Return the product, cut to `length` terms."""
        full = max(len(self) + len(other) - 1, 0)
        length = full if length is None else max(min(length, full), 0)
        reserve(length, self.height() + other.height(), "This product")
        total, right = [ZERO] * length, other.terms()
        for i, a in self.terms():
            for j, b in right:
                if i + j >= length:
                    break
                total[i + j] += a * b
        return Block(total)

    def power(self, exponent: int, length: int | None = None) -> Block:
        """Return a non-negative integer power, cut to `length` terms."""
        if len(self) == 1:
            return self._like([integer_power(self[0], exponent)] * (length != 0))
        if length is None:
            bits = exponent * (min(self.height(), 64) - 1)
            reserve((len(self) - 1) * exponent + 1, bits, "This power", WORKSPACE)
        result: Block = repeated_squaring(
            self, exponent, self._like([ONE]), lambda a, b: a.times(b, length)
        )
        return result if length is None else result.truncate(length)

    def derivative(self) -> Block:
        return Block([k * value for k, value in enumerate(self.values)][1:])

    def integral(self) -> Block:
        return Block([ZERO, *(value / k for k, value in enumerate(self.values, 1))])

    def evaluate(self, point: Scalar) -> Scalar:
        if len(self) > 64:
            integer_power(point, len(self))  # refuses an oversized result at once
        total = ZERO
        for value in reversed(self.values):
            total = total * point + value
        return total

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        rest, degree = list(self.values), len(divisor) - 1
        *lower, (_, leading) = divisor.terms()
        inverse = 1 / leading
        for top in reversed(range(degree, len(rest))):
            rest[top] = factor = rest[top] * inverse
            if factor:
                for k, value in lower:
                    rest[top - degree + k] -= factor * value
        return Block(rest[degree:]), Block(rest[:degree])

    def __mod__(self, divisor: Block) -> Block:
        return divmod(self, divisor)[1]

    def cancel(self, other: Block) -> tuple[Block, Block]:
        """Return this block and the other, both nonzero, divided by their gcd."""
        if any(isinstance(value, Symbolic) for value in (*self.values, *other.values)):
            parts = cancel_in_z(self.values, other.values)
            return (self, other) if parts is None else (Block(parts[0]), Block(parts[1]))
        a, b = self, other
        while len(b) > 1:
            a, b = b.scale(1 / b[len(b) - 1]), a % b
        return (self, other) if len(b) else (divmod(self, a)[0], divmod(other, a)[0])
