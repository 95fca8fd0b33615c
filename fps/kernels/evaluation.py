"""Polynomials in one symbol as integers: their values at a huge power of two (Kronecker).

A loop whose results have no fractions then runs on GMP, ten times faster than on FLINT's
polynomials, and the digits of each result are its coefficients. The same operation on the norms of
the terms, where nothing cancels, shows how wide a digit must be.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, count, repeat
from operator import floordiv, mul
from typing import TYPE_CHECKING

from flint import fmpq_mpoly, fmpq_poly, fmpz

from fps.kernels.block import Block
from fps.kernels.ring import Elements
from fps.kernels.rings.rational import wrap
from fps.scalars.number import Scalar
from fps.support.budget import WORKSPACE, fits
from fps.support.errors import LimitError
from fps.support.gmp import mpz, pack, unpack
from fps.support.guard import height

if TYPE_CHECKING:
    from fps.kernels.rings.symbolic import Symbols

MAX_GAPS = 3  # each term of a polynomial may bring this many digits
# Every digit is as wide as the widest, which pays only up to these sizes.
MAX_GIVEN_BITS, MAX_WIDTH = 64, 1000


class Digits(Elements):
    """Z[t] at t = 2^width, for results whose coefficients are below half of that."""

    def __init__(self, ring: Symbols, width: int, place: int = 0) -> None:
        self._ring, self._width, self.shrunk = ring, width, floordiv
        self._is_t = [k == place for k in range(len(ring.names))]  # the others do not occur
        self.zero_and_one = [mpz(0), mpz(1)]  # type: ignore[list-item]

    def elements(self, values: Sequence[Scalar]) -> list[mpz]:  # type: ignore[override]
        point = [fmpz(1 << self._width)] * len(self._is_t)
        return [mpz(int(p(*point).p)) for p in _polynomials(self._ring, values) or ()]

    def dot(self, left: Iterable[mpz], right: Iterable[mpz]) -> mpz:  # type: ignore[override]
        return sum(map(mul, left, right), mpz(0))

    def size(self, element: mpz) -> int:  # type: ignore[override]
        return element.bit_length()

    def numbers(self, elements: Sequence[mpz]) -> list[Scalar]:  # type: ignore[override]
        width, half, context = self._width, mpz(1) << self._width - 1, self._ring.narrow
        found = []
        for value in elements:  # adding a half to each digit makes it positive
            digits = unpack(value + pack([half] * (value.bit_length() // width + 1), width), width)
            terms = [int(digit - half) for digit in digits]
            powers = zip(*[count() if is_t else repeat(0) for is_t in self._is_t], strict=False)
            found.append(context.from_dict(dict(zip(powers, terms, strict=False))))
        return self._ring.numbers(found)


def _polynomials(ring: Symbols, values: Sequence[Scalar]) -> list[fmpq_mpoly] | None:
    return ring.elements(values)  # type: ignore[return-value]


def digits(
    ring: Symbols, majorant: Callable[..., Block], length: int, *blocks: Block
) -> Elements | None:
    """Return the elements for a loop on dense blocks over Z[t], or `None` for any others.

    `majorant` takes the blocks of their terms' norms. Its `length` terms must bound the norms of
    the loop's, which are sums of products of at most `length` given terms.
    """
    norms, degree, places = [], 0, set[int]()
    for block in blocks:
        if block.is_sparse or (terms := _polynomials(ring, block.values)) is None:
            return None
        for p in terms if len(ring.names) > 1 else ():
            places.update(k for k, d in enumerate(p.degrees()) if d > 0)
            if len(places) > 1:
                return None
        rows, degrees = [*map(fmpq_mpoly.coeffs, terms)], [*map(fmpq_mpoly.total_degree, terms)]
        if any(d > MAX_GAPS * len(row) for d, row in zip(degrees, rows, strict=True)):
            return None
        if any(c.q != 1 or c.height_bits() > MAX_GIVEN_BITS for c in chain(*rows)):
            return None
        norms.append(wrap(poly := fmpq_poly([sum(map(abs, row)) for row in rows]), height(poly)))
        degree = max(degree, int(max(degrees, default=0)))
    try:
        width = majorant(*norms).prepared().height() + 1
    except LimitError:  # the true terms may be smaller
        return None
    is_fit = width <= MAX_WIDTH and fits(length**2 * (degree + 1), width, WORKSPACE)
    return Digits(ring, width, *places) if is_fit else None
