"""The block of any ring whose polynomials FLINT can hold, and what such a ring provides."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from operator import add
from typing import Generic, cast

from fps.kernels.block import SMALL, Block, Sign, block_of, trimmed
from fps.kernels.ring import common_ring
from fps.kernels.rings.native import NativeRing, P, first_nonzero
from fps.scalars.number import Scalar, are_rational, repeated_squaring
from fps.scalars.rational import ONE, Rational
from fps.support import guard
from fps.support.budget import WORKSPACE, reserve
from fps.support.gmp import mpq
from fps.support.threads import cached

# Up to this many products of numbers, a loop is done before two blocks are packed.
PLAIN_MAX_PAIRS = 16
_new = object.__new__


class PackedRing(NativeRing[P]):
    """A ring whose blocks are packed for arithmetic, and read back as numbers."""

    workspace = WORKSPACE  # of a product, in multiples of its result

    def block(self, values: Sequence[Scalar]) -> Block:
        return PackedBlock(values, self)

    @abstractmethod
    def pack(self, values: Sequence[Scalar]) -> P | None:
        """Return numbers as a polynomial, or `None` if they are better left apart."""

    @abstractmethod
    def read(self, p: P, start: int, stop: int) -> list[Scalar]:
        """Make the numbers start <= n < stop, which are not none."""

    @abstractmethod
    def height(self, p: P) -> int: ...

    @abstractmethod
    def integral(self, p: P) -> P: ...

    @cached
    def one(self) -> P:
        return self.constant(ONE)

    def constant(self, number: Rational) -> P:
        """Return a rational that is not 0 here."""
        return self.of(cast("Block", self.constants[number]))

    def of(self, block: Block) -> P:
        """Return the polynomial of a block of this ring, which must have one."""
        return block.dense().prepared()._poly if (p := block._poly) is None else p  # type: ignore[return-value]

    def reserve_product(self, p: P, q: P, length: int) -> None:
        reserve(length, self.height(p) + self.height(q), "This many terms of the series", WORKSPACE)

    def threaded(self, p: P, length: int, work: Callable[[], P]) -> P:
        """Run `work`, which makes `length` terms by products like p * p, on all cores if long."""
        return guard.with_threads(length * (2 * self.height(p) + 24), work)

    def power(self, p: P, exponent: int, length: int) -> P:
        def product(a: P, b: P) -> P:
            self.reserve_product(a, b, length)
            return self.multiply(a, b, length)

        return repeated_squaring(p, exponent, self.one, product)

    def inverse(self, p: P, length: int) -> P:
        """Return `length` terms of the inverse, at least one, by Newton's iteration."""
        if length == 1:
            return self.of(self.block([1 / self.read(p, 0, 1)[0]]))
        half = self.inverse(p, known := (length + 1) // 2)
        self.reserve_product(half, half, length)
        error = self.shift(self.multiply(self.truncate(p, length), half, length), -known)
        change = self.multiply(half, error, length - known)
        return self.subtract(half, self.shift(change, known))

    def dilated(self, p: P, factor: Scalar) -> P | None:
        """Replace z by factor * z, if FLINT can do that."""
        return None

    def is_irrational(self, p: P) -> bool:
        """Say whether a polynomial plainly has a term that is no rational."""
        return True

    def rational(self, p: P, bits: int) -> Block | None:
        """Return any other over the rationals, if that needs no reading."""
        return None

    def divided(self, a: Block, b: Block) -> tuple[Block, Block]:
        """Return the quotient and the remainder."""
        return Block.__divmod__(a, b)

    def cancelled(self, a: PackedBlock[P], b: PackedBlock[P]) -> tuple[Block, Block] | None:
        """Return both without their gcd, or `None` if they are coprime."""
        return Block._cancelled(a, a, b)

    def held(self, p: P, bound: int | None = None, bits: int | None = None) -> Block:
        made: PackedBlock[P] = _new(PackedBlock)
        made.ring = self
        made._poly = p
        made._values = None
        made._bound = self.length(p) if bound is None else bound
        made.bits = self.height(p) if bits is None else bits
        return made


class PackedBlock(Block, Generic[P]):
    """Holds numbers, FLINT's polynomial, or both. Arithmetic packs, and reading makes numbers."""

    __slots__ = ("_bound", "_is_used", "_poly")
    ring: PackedRing[P]

    def __init__(self, values: Sequence[Scalar], ring: PackedRing[P]) -> None:
        self._values = values = trimmed(values)
        self.ring, self.bits = ring, SMALL
        self._poly: P | None = None
        self._is_used = False
        self._bound = len(values)  # of the length, which a polynomial may be slow to tell

    @property
    def packed(self) -> P | None:
        if self._poly is None and (packed := self.ring.pack(self.values)) is not None:
            self._poly = packed
            self.bits = self.ring.height(packed)
        return self._poly

    def _if_used_again(self) -> P | None:
        """Packing and reading back take several passes, so a single pass goes without."""
        if self._poly is None and not self._is_used:
            self._is_used = True
            return None
        return self.packed

    def prepared(self) -> Block:
        self.packed  # noqa: B018
        return self

    def simplest(self) -> Block:
        if (p := self._poly) is not None:
            if self.ring.is_irrational(p):
                return self
            if (found := self.ring.rational(p, self.bits)) is not None:
                return found
        return block_of(self.values) if are_rational(self.values) else self

    @property
    def values(self) -> Sequence[Scalar]:
        if self._values is None:
            self._values = self._inside(0, len(self))
        return self._values

    def __len__(self) -> int:
        if self._values is not None:
            return len(self._values)
        self._bound = self.ring.length(self._poly)  # type: ignore[arg-type]
        return self._bound

    def __eq__(self, other: object) -> bool:
        if type(other) is PackedBlock and other.ring is self.ring and self._poly is not None:
            return self._poly == other._poly or super().__eq__(other)  # fractions may be unreduced
        return super().__eq__(other)

    __hash__ = Block.__hash__

    def _inside(self, start: int, stop: int) -> list[Scalar]:
        if self._values is not None:
            return list(self._values[start:stop])
        return self.ring.read(self._poly, start, stop) if start < stop else []  # type: ignore[arg-type]

    def valuation(self, start: int = 0, default: int = -1) -> int:
        if self._values is None and self._poly is not None:
            return self.ring.valuation(self._poly, start, default)
        return first_nonzero(self.values, start, default)

    def height(self) -> int:
        if self._poly is None:
            return super().height()
        self.bits = self.ring.height(self._poly)
        return self.bits

    def truncate(self, length: int) -> Block:
        if length >= self._bound:
            return self
        if self._poly is None:
            return super().truncate(length)
        length = length if length > 0 else 0
        cut = self.ring.held(self.ring.truncate(self._poly, length), length, self.bits)
        if self._values is not None:
            cut._values = trimmed(self._values[:length])
        return cut

    def shift(self, places: int) -> Block:
        if self._poly is None or places == 0:
            return super().shift(places)
        if places > 1000:
            if not len(self):
                return self
            reserve(places, 0, "A polynomial of this degree")
        places = max(places, -self._bound)
        return self.ring.held(self.ring.shift(self._poly, places), self._bound + places, self.bits)

    def plus(
        self, other: Block, places: int = 0, length: int | None = None, sign: Sign = add
    ) -> Block:
        ring, bits = self.ring, self.bits + other.bits + 1
        if type(other) is not PackedBlock or other.ring is not ring:
            return super().plus(other, places, length, sign)
        p, q, m, n = self._poly, other._poly, self._bound, other._bound
        if p is None or q is None or bits * (m + n + abs(places)) >= SMALL:
            return super().plus(other, places, length, sign)
        if places > 0:
            q, n = ring.shift(q, places), n + places
        elif places:
            p, m = ring.shift(p, -places), m - places
        total, bound = (ring.add if sign is add else ring.subtract)(p, q), m if m > n else n
        if length is not None and bound > length:
            total, bound = ring.truncate(total, length), length
        return ring.held(total, bound, bits)

    def _pair(self, other: Block, is_one_pass: bool) -> tuple[P, P] | None:
        """Return both as polynomials, unless a loop over their numbers is quicker."""
        assert isinstance(other, PackedBlock)
        if is_one_pass and self._values is not None and other._values is not None:
            longer = self if self._bound >= other._bound else other
            if longer._if_used_again() is None:
                return None
        return None if (p := self.packed) is None or (q := other.packed) is None else (p, q)

    def _sum(self, a: Block, b: Block, sign: Sign) -> Block:
        assert isinstance(a, PackedBlock)
        if (pair := a._pair(b, True)) is None:
            return super()._sum(a, b, sign)
        length, bits = max(len(a), len(b)), a.bits + b.bits + 1
        if bits * length >= SMALL:
            bits = a.height() + b.height() + 1
            reserve(length, min(bits, 2 * max(a.bits, b.bits)), "This sum")
        ring = self.ring
        return ring.held((ring.add if sign is add else ring.subtract)(*pair), length, bits)

    def __neg__(self) -> Block:
        if (p := self._poly) is None and (p := self._if_used_again()) is None:
            return super().__neg__()
        return self.ring.held(self.ring.negate(p), self._bound, self.bits)

    def scale(self, factor: Scalar) -> Block:
        if type(factor) is not mpq:
            return super().scale(factor)
        if factor == 1:
            return self
        return (
            self.truncate(0)
            if (block := self.ring.constants[factor]) is None
            else self.times(block)
        )

    def times(self, other: Block, length: int | None = None) -> Block:
        ring = self.ring
        if type(other) is not PackedBlock or other.ring is not ring:
            return super().times(other, length)
        p, q, full = self._poly, other._poly, self._bound + other._bound - 1
        if length is None or length > full:
            length = full
        bits = self.bits + other.bits + 16
        if p is None or q is None or not 0 < bits * length < SMALL:
            return super().times(other, length)
        return ring.held(ring.multiply(p, q, length), length, bits)

    def _product(self, other: Block, length: int) -> Block:
        m, n = len(self), len(other)
        if (pair := self._pair(other, min(m, n) <= 1 or m * n <= PLAIN_MAX_PAIRS)) is None:
            return super()._product(other, length)
        ring, bits = self.ring, self.bits + other.bits + 16
        if 0 < bits * length < SMALL:  # one was packed just now
            return ring.held(ring.multiply(*pair, length), length, bits)
        bits = self.height() + other.height() + 16
        work = partial(ring.multiply, *pair, length)
        workspace = ring.workspace if min(m, n) > 8 else min(ring.workspace, 2)
        return ring.held(guard.call(work, length, bits, "This product", workspace), length, bits)

    def power(self, exponent: int, length: int | None = None) -> Block:
        ring, p = self.ring, self._poly
        if not ring.modulus or p is None or length is None or length < 1 or exponent < 2:
            return super().power(exponent, length)  # where sizes grow, each product is checked
        length = min(length, max(ring.length(p) - 1, 0) * exponent + 1)
        return ring.held(ring.power(p, exponent, length), length, self.bits)

    def dilate(self, factor: Scalar) -> Block:
        found = None if self._poly is None else self.ring.dilated(self._poly, factor)
        return super().dilate(factor) if found is None else self.ring.held(found, self._bound)

    def inverse(self, length: int) -> Block:
        if (p := self._poly) is None and (p := self.packed) is None:
            return super().inverse(length)
        ring = self.ring
        return ring.held(ring.inverse(p, length), length, self.bits if ring.modulus else None)

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        ring = self.ring
        return ring.divided(self, divisor.over(common_ring(ring, divisor.ring)))

    def derivative(self) -> Block:
        if (p := self._poly) is None and (p := self._if_used_again()) is None:
            return super().derivative()
        return self.ring.held(self.ring.derivative(p), self._bound, self.bits + 32)

    def integral(self) -> Block:
        if (p := self._poly) is None and (p := self._if_used_again()) is None:
            return super().integral()
        ring, length = self.ring, self._bound + 1
        growth = 0 if ring.modulus else 2 * length  # of the common denominator
        if (self.bits + growth) * length >= SMALL:
            reserve(length, self.height() + growth, "This integral")
        return ring.held(ring.integral(p), length, self.bits + growth)

    def _cancelled(self, a: Block, b: Block) -> tuple[Block, Block] | None:
        assert isinstance(a, PackedBlock) and isinstance(b, PackedBlock)
        return self.ring.cancelled(a, b)
