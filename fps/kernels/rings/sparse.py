"""Polynomials with few terms and long gaps, such as 1 - z^k, over any ring."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from math import gcd
from operator import add, sub

from flint import fmpq_poly, fmpz_poly

from fps.kernels.block import SMALL, Block, Sign, zeros
from fps.kernels.ring import Ring, common_ring, ring_of
from fps.kernels.rings.modular import residues
from fps.kernels.rings.rational import EMPTY, RATIONALS, wrap
from fps.scalars.number import Scalar, are_rational, integer_power, size
from fps.scalars.parametric import substituted, symbol_names
from fps.scalars.rational import ONE, ZERO, common_denominator, numerators_over
from fps.support.budget import forecast, reserve
from fps.support.errors import DomainError, LimitError
from fps.support.gmp import mpq
from fps.support.text import brief

GAP = 8  # a block is sparse if its terms lie this far apart on average
MAX_DEGREE = 1 << 62  # a length must fit a machine word
SHIFTS_MAX_TERMS = 8  # beyond this, one dense product beats a shifted copy for each term
NEAR = 4 * GAP  # a shorter gap is not worth a sparse block
DENSE_MAX_LENGTH = 128  # nor is a series of so few rationals
FORECAST_MIN_TERMS = 1000
PRIME = 2**61 - 1
Term = tuple[int, Scalar]


class SparseBlock(Block):
    """Holds only the nonzero terms, in rising order; it has some."""

    __slots__ = ("_dense", "_terms")
    is_sparse = True

    def __init__(self, terms: list[Term], ring: Ring) -> None:
        if terms[-1][0] >= MAX_DEGREE:
            raise LimitError(
                f"A polynomial's degree must be below 2^62, not {brief(terms[-1][0])}."
            )
        self._terms, self.ring, self.bits, self._values = terms, ring, SMALL, None
        self._dense: Block | None = None

    def dense(self) -> Block:
        if self._dense is None:
            self._dense = _dense(self._terms, self.ring)
        return self._dense

    def over(self, ring: Ring) -> Block:
        if ring is self.ring:
            return self
        if not ring.modulus:
            return SparseBlock(self._terms, ring)
        exponents, values = zip(*self._terms, strict=True)
        reduced = self.ring.block(values).over(ring).slice(0, len(values))
        return sparse_block(dict(zip(exponents, reduced, strict=True)), ring)

    def simplest(self) -> Block:
        return self.over(ring_of([value for _, value in self._terms]))

    @property
    def values(self) -> Sequence[Scalar]:
        return self.slice(0, len(self))

    def __len__(self) -> int:
        return self._terms[-1][0] + 1

    def __getitem__(self, n: int) -> Scalar:
        k = bisect_left(self._terms, (n,))
        is_there = k < len(self._terms) and self._terms[k][0] == n
        return self._terms[k][1] if is_there else self.ring.zero

    def _inside(self, start: int, stop: int) -> list[Scalar]:
        values = zeros(stop - start, self.ring.zero)
        for k, value in self.nonzero(start):
            if k >= stop:
                break
            values[k - start] = value
        return values

    def terms(self) -> list[Term]:
        return self._terms

    def nonzero(self, start: int = 0) -> Iterator[Term]:
        return iter(self._terms[bisect_left(self._terms, (start,)) :] if start else self._terms)

    def has_at_most(self, terms: int) -> bool:
        return len(self._terms) <= terms

    def height(self) -> int:
        return max([size(value) for _, value in self._terms])

    def _with(self, terms: Mapping[int, Scalar]) -> Block:
        return sparse_block(terms, self.ring)

    def mapped(self, function: Callable[[Scalar], Scalar]) -> Block:
        terms = {k: function(value) for k, value in self._terms}
        return sparse_block(terms, self.ring if self.ring.modulus else None)

    def truncate(self, length: int) -> Block:
        if length <= DENSE_MAX_LENGTH and self.ring is RATIONALS:
            kept = self._terms[: bisect_left(self._terms, (length,))]
            return _dense(kept, RATIONALS) if kept else EMPTY
        if length > self._terms[-1][0]:
            return self
        return self._with({k: c for k, c in self._terms if k < length})

    def shift(self, places: int) -> Block:
        if places == 0:
            return self
        return self._with({k + places: c for k, c in self._terms if k >= -places})

    def stride(self) -> int:
        return gcd(*(k for k, _ in self._terms))

    def deflate(self, stride: int) -> Block:
        return self._with({k // stride: value for k, value in self._terms})

    def inflate(self, stride: int) -> Block:
        return self._with({k * stride: value for k, value in self._terms})

    def dilate(self, factor: Scalar) -> Block:
        factor *= self.ring.zero + 1
        return sparse_block({k: value * integer_power(factor, k) for k, value in self._terms})

    def _sum(self, a: Block, b: Block, sign: Sign) -> Block:
        other = b if a is self else a
        if not other.is_sparse and GAP * len(other) > len(self):
            return a.dense().plus(b.dense(), 0, None, sign)
        x, y = dict(a.terms()), dict(b.terms())
        return self._with({k: sign(x.get(k, ZERO), y.get(k, ZERO)) for k in x | y})

    def __neg__(self) -> Block:
        return SparseBlock([(k, -value) for k, value in self._terms], self.ring)

    def _product(self, other: Block, length: int) -> Block:
        mine = [term for term in self._terms if term[0] < length]
        count = len(other.terms()) if other.is_sparse else len(other)
        if len(mine) * count * GAP <= length or (other.is_sparse and len(mine) * count <= length):
            reserve(len(mine) * count, self.height() + other.height(), "This product")
            total: dict[int, Scalar] = {}
            for j, b in other.terms():
                for i, a in mine:
                    if i + j < length:
                        total[i + j] = total.get(i + j, ZERO) + a * b
            return self._with(total)
        if len(mine) > SHIFTS_MAX_TERMS or other.is_sparse:
            return self.truncate(length).dense().times(other.truncate(length).dense(), length)
        (k, c), *rest = mine
        product = other.truncate(length - k).scale(c).shift(k)
        for k, c in rest:
            copy, sign = other.truncate(length - k), sub if c == -1 else add
            product = product.plus(copy if c == -1 else copy.scale(c), k, length, sign)
        return product

    def power(self, exponent: int, length: int | None = None) -> Block:
        if (stride := self.stride()) > 1 and exponent > 1:
            inner = None if length is None else -(-length // stride)
            return inflated(self.deflate(stride).power(exponent, inner), stride)
        if length is None and exponent > 1:  # it has at least a term for each factor
            reserve(exponent, exponent * (not self.modulus), "This power", 8)
        return self._power(exponent, length)

    def derivative(self) -> Block:
        return self._with({k - 1: k * value for k, value in self._terms if k})

    def integral(self) -> Block:
        return self._with({k + 1: value / (k + 1) for k, value in self._terms})

    def evaluate(self, point: Scalar) -> Scalar:
        return sum((value * integer_power(point, k) for k, value in self._terms), ZERO)

    def inverse(self, length: int) -> Block:
        return self.truncate(length).dense().inverse(length)

    def __divmod__(self, divisor: Block) -> tuple[Block, Block]:
        return divmod(self.dense(), divisor)

    def _cancelled(self, a: Block, b: Block) -> tuple[Block, Block] | None:
        stride = gcd(a.stride(), b.stride())
        a, b = a.deflate(stride), b.deflate(stride)
        short, long = sorted((a, b), key=len)
        if long.is_sparse and len(long) > NEAR * GAP * len(short) and are_coprime(long, short):
            return None
        a, b = a.dense(), b.dense()
        found = a._cancelled(a, b)
        return found and (inflated(found[0], stride), inflated(found[1], stride))


def are_coprime(sparse: Block, short: Block) -> bool:
    """Say whether an image modulo a prime proves it, without making the sparse block dense.

    A common factor would show in any image that keeps the degree of the short block.
    """
    ring = residues(sparse.modulus or PRIME)
    names = symbol_names(c for block in (sparse, short) for _, c in block.terms())
    point = {name: mpq(2 * k + 3) for k, name in enumerate(names)}
    try:
        a, b = (
            block.mapped(lambda c: substituted(c, point)).over(ring) for block in (sparse, short)
        )
    except (DomainError, ZeroDivisionError):  # there is no such image
        return False
    if len(b) < len(short) or not ring.is_prime:
        return False
    divisor, x = ring.of(b), ring.of(ring.block([ZERO, ONE]))
    rest = sum((x.pow_mod(k, divisor) * int(c) for k, c in a.terms()), x - x)
    return rest.gcd(divisor).is_one()


def _dense(terms: list[Term], ring: Ring) -> Block:
    length, numbers = terms[-1][0] + 1, [value for _, value in terms]
    if length <= GAP or ring is not RATIONALS or not are_rational(numbers):
        values = zeros(length)
        for k, value in terms:
            values[k] = value
        return ring.block(values)
    common, poly = common_denominator(numbers), fmpz_poly()
    reserve(length, common.bit_length() * len(terms) // length, "A polynomial of this degree")
    for (k, _), top in zip(terms[::-1], numerators_over(common, numbers[::-1]), strict=True):
        poly[k] = int(top)
    return wrap(fmpq_poly(poly, int(common)), poly.height_bits() + common.bit_length())


def sparse_block(terms: Mapping[int, Scalar], ring: Ring | None = None) -> Block:
    """Return the block of these terms; it is dense unless they lie apart."""
    ring = ring or ring_of(list(terms.values()))
    if not (kept := sorted([term for term in terms.items() if term[1]])):
        return ring.block([])
    return SparseBlock(kept, ring) if kept[-1][0] >= GAP * len(kept) else _dense(kept, ring)


def sparse_quotient(top: list[Term], lags: list[Term], stop: int) -> list[Term]:
    """Return the terms below z^stop of top/(1 + lags), visiting only exponents that occur."""
    pending = {k: value for k, value in top if k < stop}
    exponents, found, look = list(pending), [], 8
    while exponents:
        if value := pending.pop(n := heappop(exponents)):
            found.append((n, value))
            if len(found) == look:
                # The first terms may be the dividend's own, whose spacing says nothing.
                is_typical = look >= FORECAST_MIN_TERMS + len(top)
                ratio = (stop - found[0][0]) // (n - found[0][0]) if is_typical else 2
                look *= 2
                bits = forecast(size(found[len(found) // 2][1]), size(value), 1, ratio)
                reserve(len(found) * ratio, bits // 2, "This many terms of the series")
            for k, c in lags:
                if (later := n + k) >= stop:
                    break
                if later not in pending:
                    heappush(exponents, later)
                pending[later] = pending.get(later, ZERO) - c * value
    return found


def shifted(block: Block, places: int) -> Block:
    """Like `Block.shift`, but a short block that moves far becomes sparse."""
    if places <= NEAR or places < GAP * len(block) or not len(block):
        return block.shift(places)
    return SparseBlock([(k + places, value) for k, value in block.terms()], block.ring)


def placed(a: Block, b: Block, places: int, length: int | None = None, sign: Sign = add) -> Block:
    """Like `Block.plus`, but blocks that lie far apart give a sparse one."""
    gap = abs(places)
    count = len(a.terms() if a.is_sparse else a) + len(b.terms() if b.is_sparse else b)
    if gap < GAP * count or (length is not None and gap >= length):
        return a.plus(b, places, length, sign)
    ring, i, j = common_ring(a.ring, b.ring), max(-places, 0), max(places, 0)
    if len(a) == 1 == len(b) and a.ring is b.ring:  # such as 1 - z^k
        pair = [(i, sign(a[0], ZERO)), (j, sign(ZERO, b[0]))]
        return SparseBlock(pair[::-1] if i else pair, ring)
    terms = {k + i: c for k, c in a.over(ring).terms()}
    terms |= {k + j: sign(terms.get(k + j, ZERO), c) for k, c in b.over(ring).terms()}
    kept = {k: c for k, c in terms.items() if length is None or k < length}
    return sparse_block(kept, ring)


def inflated(block: Block, stride: int) -> Block:
    """Like `Block.inflate`, but a block with long gaps becomes sparse."""
    if stride < 2 * GAP or len(block) < 2:
        return block.inflate(stride)
    return SparseBlock([(k * stride, value) for k, value in block.terms()], block.ring)
