"""Polynomials with few terms and long gaps, such as 1 - z^k, over any ring."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from heapq import heappop, heappush
from math import gcd
from operator import mul

from flint import fmpq_poly, fmpz_poly

from fps.kernels.block import Block, block_of, zeros
from fps.kernels.rational_block import wrap
from fps.scalars.number import Scalar, are_rational, integer_power, size
from fps.scalars.rational import ZERO, common_denominator, numerators_over
from fps.scalars.residue import Residue
from fps.support import door
from fps.support.budget import forecast, reserve
from fps.support.errors import LimitError
from fps.support.gmp import mpq
from fps.support.text import brief

GAP = 8  # a block is sparse if its terms lie this far apart on average
MAX_DEGREE = 1 << 62  # a length must fit a machine word
SHIFTS_MAX_TERMS = 8  # beyond this, one dense product beats a shifted copy for each term
Term = tuple[int, Scalar]


class SparseBlock(Block):
    """Holds only the nonzero terms, in rising order; it has some."""

    __slots__ = ("_dense", "_terms", "modulus")
    is_sparse = True

    def __init__(self, terms: list[Term]) -> None:
        if terms[-1][0] >= MAX_DEGREE:
            raise LimitError(
                f"A polynomial's degree must be below 2^62, not {brief(terms[-1][0])}."
            )
        self._terms = terms
        self._dense: Block | None = None
        self.modulus = 0
        for _, value in terms:
            if isinstance(value, Residue):
                self.modulus = value.modulus
                break

    def dense(self) -> Block:
        if self._dense is None:
            self._dense = _dense(self._terms)
        return self._dense

    @property
    def values(self) -> Sequence[Scalar]:
        return self.slice(0, len(self))

    def __len__(self) -> int:
        return self._terms[-1][0] + 1

    def __getitem__(self, n: int) -> Scalar:
        return self._terms[0][1] if n == self._terms[0][0] else self._inside(n, n + 1)[0]

    def _inside(self, start: int, stop: int) -> list[Scalar]:
        values = zeros(stop - start)
        for k, value in self._terms:
            if start <= k < stop:
                values[k - start] = value
        return values

    def terms(self) -> list[Term]:
        return self._terms

    def valuation(self) -> int:
        return self._terms[0][0]

    def nonzero(self) -> Iterator[Term]:
        return iter(self._terms)

    def height(self) -> int:
        return max(size(value) for _, value in self._terms)

    def _with(self, terms: Mapping[int, Scalar]) -> Block:
        return sparse_block(terms or {0: 0 * self._terms[0][1]})  # a zero of this ring

    def mapped(self, function: Callable[[Scalar], Scalar]) -> Block:
        return self._with({k: function(value) for k, value in self._terms})

    def truncate(self, length: int) -> Block:
        return (
            self
            if length >= len(self)
            else self._with({k: c for k, c in self._terms if k < length})
        )

    def shift(self, places: int) -> Block:
        return (
            self._with({k + places: c for k, c in self._terms if k >= -places}) if places else self
        )

    def stride(self) -> int:
        return gcd(*(k for k, _ in self._terms))

    def squeeze(self, stride: int) -> Block:
        return self._with({k // stride: value for k, value in self._terms})

    def stretch(self, stride: int) -> Block:
        return self._with({k * stride: value for k, value in self._terms})

    def dilate(self, factor: Scalar) -> Block:
        return self._with({k: value * integer_power(factor, k) for k, value in self._terms})

    def __add__(self, other: Block) -> Block:
        if not other.is_sparse and GAP * len(other) > len(self):
            return self.dense() + other
        total = dict(self._terms)
        for k, value in other.terms():
            total[k] = total[k] + value if k in total else value
        return sparse_block(total)

    def scale(self, factor: Scalar) -> Block:
        reserve(len(self._terms), size(factor), "This product")
        return self if type(factor) is mpq and factor == 1 else self.mapped(partial(mul, factor))

    def times(self, other: Block, length: int | None = None) -> Block:
        full = len(self) + len(other) - 1
        length = full if length is None else min(length, full)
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
            copy = other.truncate(length - k)
            product = product - copy.shift(k) if c == -1 else product + copy.scale(c).shift(k)
        return product

    def power(self, exponent: int, length: int | None = None) -> Block:
        if (stride := self.stride()) > 1 and exponent > 1:
            inner = None if length is None else -(-length // stride)
            return stretched(self.squeeze(stride).power(exponent, inner), stride)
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

    def cancel(self, other: Block) -> tuple[Block, Block]:
        stride = gcd(self.stride(), other.stride())
        a, b = self.squeeze(stride).dense(), other.squeeze(stride).dense()
        p, q = a.cancel(b)
        return (self, other) if p is a else (stretched(p, stride), stretched(q, stride))


def _dense(terms: list[Term]) -> Block:
    length, numbers = terms[-1][0] + 1, [value for _, value in terms]
    if length <= 4 * GAP or not are_rational(numbers):
        values = zeros(length)
        for k, value in terms:
            values[k] = value
        return block_of(values)
    common = common_denominator(numbers)

    def work() -> fmpq_poly:
        poly = fmpz_poly()
        for (k, _), top in zip(terms[::-1], numerators_over(common, numbers[::-1]), strict=True):
            poly[k] = int(top)
        return fmpq_poly(poly, int(common))

    bits = common.bit_length() * len(terms) // length
    return wrap(door.call(work, length, bits, "A polynomial of this degree", 1))


def sparse_block(terms: Mapping[int, Scalar]) -> Block:
    """Return the block of these terms, which are not none; it is dense unless they lie apart."""
    kept = sorted(term for term in terms.items() if term[1])
    if not kept:
        return block_of([next(iter(terms.values()))])
    return SparseBlock(kept) if kept[-1][0] >= GAP * len(kept) else _dense(kept)


def sparse_quotient(top: list[Term], lags: list[Term], stop: int) -> list[Term]:
    """Return the terms below z^stop of top/(1 + lags), visiting only exponents that occur."""
    pending = {k: value for k, value in top if k < stop}
    exponents, found, look = list(pending), [], 1024
    while exponents:
        if value := pending.pop(n := heappop(exponents)):
            found.append((n, value))
            if len(found) == look:
                ratio, look = (stop - found[0][0]) // (n - found[0][0]), 2 * look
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
    if places < GAP * len(block) or not len(block):
        return block.shift(places)
    return SparseBlock([(k + places, value) for k, value in block.terms()])


def placed(low: Block, high: Block, places: int) -> Block:
    """Return low + z^places * high."""
    if places >= GAP * (len(low) + len(high)):
        return SparseBlock([*low.terms(), *[(k + places, value) for k, value in high.terms()]])
    return low + shifted(high, places)


def stretched(block: Block, stride: int) -> Block:
    """Like `Block.stretch`, but a block with long gaps becomes sparse."""
    if stride < 2 * GAP or len(block) < 2:
        return block.stretch(stride)
    return SparseBlock([(k * stride, value) for k, value in block.terms()])
