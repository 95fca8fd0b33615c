"""Polynomials over symbols: z is one more variable, and all terms share a denominator."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from operator import add, sub
from typing import cast

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from fps.kernels import evaluation
from fps.kernels.block import Block, Sign
from fps.kernels.ring import RINGS, Element, Ring
from fps.kernels.rings.packed import PackedBlock, PackedRing
from fps.kernels.rings.rational import RationalBlock
from fps.scalars.number import Scalar
from fps.scalars.rational import ONE, ZERO, from_flint, to_flint
from fps.scalars.symbolic import Symbolic, cancelled, context_of, quotient, split
from fps.support import guard
from fps.support.budget import reserve
from fps.support.gmp import mpq

Fraction = tuple[fmpq_mpoly, fmpq_mpoly]  # a denominator of 1 is the ring's own `unit`
Places = dict[str | int, str | int]

# Below this many pairs of terms, the part of a product that is cut off costs less than avoiding it.
WHOLE_MAX_PAIRS = 20_000
# Each halving of a cut product saves half as much as the one before.
HALVINGS = 3
# With this many pairs for each possible term, FLINT multiplies densely, and halves gain nothing.
DENSE_MIN_PAIRS = 128


class Symbols(PackedRing[Fraction]):
    """Q(symbols). A product of two long results is dear here, so Newton's iteration is too."""

    workspace = 1  # `multiply` counts the terms too

    def __init__(self, names: tuple[str, ...]) -> None:
        super().__init__()
        self.names, self.narrow = names, context_of(names)
        self.wide = fmpq_mpoly_ctx.get(("z", *names), "lex")  # so terms go by their power of z
        self.unit, self._narrow_one = self.wide.constant(1), self.narrow.constant(1)
        # FLINT would take longer to match the names than to move a short polynomial.
        self._with_z: Places = {k: k + 1 for k in range(len(names))}
        self._without_z: Places = {k + 1: k for k in range(len(names))}
        self._nothing = self.wide.constant(0), self.unit
        self._narrow_zero = self.narrow.constant(0)
        self.z = lru_cache(maxsize=64)(self.wide.gen(0).__pow__)

    def join(self, other: Ring) -> Ring | None:
        if type(other) is not Symbols:
            return None
        return symbols_ring(context_of(self.names + other.names).names())

    def convert(self, block: Block) -> Block:
        if isinstance(block, RationalBlock) and len(block) > 1:
            poly, rest = block.poly, (0,) * len(self.names)
            terms = {(k, *rest): c for k, c in enumerate(poly.numer().coeffs()) if c}
            top = self.wide.from_dict(terms)
            return self.held(
                (top if poly.denom() == 1 else top / poly.denom(), self.unit), len(poly)
            )
        if isinstance(block, PackedBlock) and isinstance(block.ring, Symbols) and block._poly:
            top, bottom = (p.project_to_context(self.wide) for p in block._poly)
            return self.held(self._fraction(top, bottom))
        return self.block(block.values)

    digits = evaluation.digits

    def _fraction(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Fraction:
        return top, self.unit if bottom.is_one() else bottom

    def elements(self, values: Sequence[Scalar]) -> list[Element] | None:
        found, context, zero, one = [], self.narrow, self._narrow_zero, self._narrow_one
        for value in values:
            if type(value) is not Symbolic:
                found.append(one if value == 1 else self._constant(value) if value else zero)
            elif value._denominator == one:  # so it is in this context too
                found.append(value._numerator)
            elif value._denominator.is_one():
                found.append(value._in(context)[0])
            else:
                return None
        return found  # type: ignore[return-value]

    def _constant(self, value: Scalar) -> fmpq_mpoly:
        return self.narrow.constant(to_flint(cast("mpq", value)))

    def numbers(self, elements: Sequence[fmpq_mpoly]) -> list[Scalar]:  # type: ignore[override]
        one = self._narrow_one
        return [
            ONE
            if p is one
            else Symbolic(p, one)
            if len(p) > 1 or p.total_degree() > 0
            else (from_flint(p.coefficient(0)) if len(p) else ZERO)
            for p in elements
        ]

    def dot(self, left: Iterable[fmpq_mpoly], right: Iterable[fmpq_mpoly]) -> fmpq_mpoly:  # type: ignore[override]
        total = zero = self._narrow_zero
        one = self._narrow_one
        for a, b in zip(left, right):  # noqa: B905
            if a is one or b is one:
                term = b if a is one else a
            elif pairs := len(a) * len(b):  # the caller watches the sizes of the coefficients
                term = a * b if pairs < WHOLE_MAX_PAIRS else guard.symbolic_product(a, b)
            else:
                continue
            total = term if total is zero else total + term
        return total

    def size(self, element: Element) -> int:
        p = cast("fmpq_mpoly", element)
        return len(p) * (128 + guard.term_bits(p))

    def pack(self, values: Sequence[Scalar]) -> Fraction | None:
        fractions = [self._widened(value) if value else self._nothing for value in values]
        bottoms = [bottom for _, bottom in fractions if bottom is not self.unit]
        common, most = self.unit, 64 + 8 * sum(map(len, bottoms))
        for bottom in reversed(bottoms):
            if len(common := guard.symbolic_product(common, cancelled(bottom, common)[0])) > most:
                return None  # unrelated denominators
        tops = [guard.symbolic_product(p, common / q) if bottoms else p for p, q in fractions]
        return self._in_powers_of_z(tops), common

    def _in_powers_of_z(self, tops: list[fmpq_mpoly]) -> fmpq_mpoly:
        """Return the polynomial in z that has these coefficients."""
        step, bits = 1, sum(map(guard.term_bits, tops[-2:]))
        while len(tops) > 1:
            power, pairs = self.z(step), zip(tops[::2], tops[1::2], strict=False)
            sums = [
                (guard.symbolic_sum(low, high * power, bits) if len(low) else high * power)
                if len(high)
                else low
                for low, high in pairs
            ]
            tops, step = sums + tops[len(tops) & ~1 :], 2 * step
        return tops[0] if tops else self.wide.constant(0)

    def _widened(self, value: Scalar) -> Fraction:
        if isinstance(value, Symbolic):
            if value._denominator == self._narrow_one:  # so it is in this context too
                return value._numerator.project_to_context(self.wide, self._with_z), self.unit
            is_whole = value._denominator.is_one()
            top = value._numerator.project_to_context(self.wide)
            return top, self.unit if is_whole else value._denominator.project_to_context(self.wide)
        return self.wide.constant(to_flint(value)), self.unit  # type: ignore[arg-type]

    def read(self, p: Fraction, start: int, stop: int) -> list[Scalar]:
        window = self._low(p[0], stop)
        parts = split(window // self.z(start) if start else window, 0, stop - start)
        return self._narrowed(parts, p[1])

    def _narrowed(self, tops: list[fmpq_mpoly], bottom: fmpq_mpoly) -> list[Scalar]:
        tops = [top.project_to_context(self.narrow, self._without_z) for top in tops]
        if bottom is self.unit:
            return self.numbers(tops)
        below = bottom.project_to_context(self.narrow)
        return [quotient(top, below) for top in tops]

    def _low(self, top: fmpq_mpoly, length: int) -> fmpq_mpoly:
        return top if _length(top) <= length else top % self.z(length)

    def is_irrational(self, p: Fraction) -> bool:
        if p[1] is self.unit:
            return max(p[0].degrees()[1:]) > 0
        length = _length(p[0])  # a denominator may cancel, but rarely in the last term
        return length > 0 and type(self.read(p, length - 1, length)[0]) is not mpq

    def length(self, p: Fraction) -> int:
        return _length(p[0])

    def valuation(self, p: Fraction, start: int, default: int) -> int:
        top = p[0] // self.z(start) if start else p[0]
        return start + int(top.monomial(count - 1)[0]) if (count := len(top)) else default

    def height(self, p: Fraction) -> int:
        # The last coefficients tend to have the most terms.
        top, bottom = p
        return (4 * len(top) // (_length(top) or 1) + len(bottom)) * (128 + guard.term_bits(top))

    def truncate(self, p: Fraction, length: int) -> Fraction:
        top = p[0] % self.z(length)
        return (top, self.unit) if p[1] is self.unit else self._fraction(*cancelled(top, p[1]))

    def shift(self, p: Fraction, places: int) -> Fraction:
        return p[0] * self.z(places) if places > 0 else p[0] // self.z(-places), p[1]

    def subtract(self, p: Fraction, q: Fraction) -> Fraction:
        return self.add(p, q, sub)

    def add(self, p: Fraction, q: Fraction, sign: Sign = add) -> Fraction:
        (a, b), (c, d) = p, q
        if b is not d:
            m, n = cancelled(b, d)
            a, c, b = (guard.symbolic_product(x, y) for x, y in ((a, n), (c, m), (b, n)))
        if (count := len(a) + len(c)) > WHOLE_MAX_PAIRS:
            reserve(count, guard.term_bits(a) + guard.term_bits(c), "This symbolic sum")
        return sign(a, c), b

    def negate(self, p: Fraction) -> Fraction:
        return -p[0], p[1]

    def multiply(self, p: Fraction, q: Fraction, length: int) -> Fraction:
        top = self._cut_product(p[0], q[0], length, HALVINGS)
        if p[1] is q[1] is self.unit:
            return top, self.unit
        return self._fraction(*cancelled(top, guard.symbolic_product(p[1], q[1])))

    def _cut_product(self, a: fmpq_mpoly, b: fmpq_mpoly, length: int, halvings: int) -> fmpq_mpoly:
        """Return a product below z^length. The terms beyond would be the largest, so skip most."""
        if len(a) * len(b) < WHOLE_MAX_PAIRS // 16 or len(b) == 1:
            return self._low(a * b, length)
        square = a is b
        a, b = self._low(a, length), self._low(b, length)
        beyond = _length(a) + _length(b) - 1 - length
        pairs, dense = len(a) * len(b), prod(map(add, a.degrees(), (d + 1 for d in b.degrees())))
        is_whole = pairs < WHOLE_MAX_PAIRS or pairs > DENSE_MIN_PAIRS * dense
        if is_whole or not halvings or 8 * beyond < length:
            return self._low(guard.symbolic_product(a, b), length)
        power = self.z(half := (length + 1) // 2)
        (a_high, a_low), (b_high, b_low) = divmod(a, power), divmod(b, power)
        cross = self._cut_product(a_high, b_low, length - half, halvings - 1)
        other = cross if square else self._cut_product(a_low, b_high, length - half, halvings - 1)
        low = guard.symbolic_product(a_low, b_low)
        return guard.symbolic_sum(low, guard.symbolic_sum(cross, other) * power)

    def dilated(self, p: Fraction, factor: Scalar) -> Fraction | None:
        # A monomial such as q or -1 only moves exponents and signs, so nothing grows.
        if isinstance(factor, Symbolic) and factor._numerator.context() is not self.narrow:
            return None
        if (
            not isinstance(factor, Symbolic | mpq)
            or (image := self._widened(factor))[1] is not self.unit
        ):
            return None
        if len(image[0]) != 1 or abs(image[0].coefficient(0)) != 1:
            return None
        z, *symbols = self.wide.gens()
        return p[0].compose(z * image[0], *symbols), p[1]

    def derivative(self, p: Fraction) -> Fraction:
        return p[0].derivative(0), p[1]

    def integral(self, p: Fraction) -> Fraction:
        return p[0].integral(0), p[1]

    def cancelled(
        self, a: PackedBlock[Fraction], b: PackedBlock[Fraction]
    ) -> tuple[Block, Block] | None:
        if (p := a.packed) is None or (q := b.packed) is None:
            return super().cancelled(a, b)
        # One gcd with z as a variable, where Euclid over the symbols would take seconds.
        top, other = cancelled(p[0], q[0])
        if _length(top) == _length(p[0]):
            return None
        return self.held((top, p[1])), self.held((other, q[1]))


def _length(top: fmpq_mpoly) -> int:
    return int(top.monomial(0)[0]) + 1 if len(top) else 0


symbols_ring = lru_cache(maxsize=256)(Symbols)


def _ring_of(values: Sequence[Scalar]) -> Ring:
    first, *others = {x._numerator.context() for x in values if type(x) is Symbolic}
    names = first.names()
    if others:
        names = context_of(name for context in (first, *others) for name in context.names()).names()
    return symbols_ring(names)


RINGS[Symbolic] = _ring_of
