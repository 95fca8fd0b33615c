"""Rings whose polynomials FLINT holds, with the operations that a small series needs."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from operator import add, neg, sub
from typing import Generic, TypeVar

from flint import fmpq_poly, fmpq_series, nmod_poly

from fps.kernels.block import Block
from fps.kernels.ring import Ring
from fps.support.operators import direct

P = TypeVar("P")  # a polynomial as FLINT holds it
U = TypeVar("U", fmpq_poly, nmod_poly)


def first_nonzero(
    p: fmpq_poly | fmpq_series | nmod_poly | Sequence[object], start: int, default: int
) -> int:
    """Return the first exponent from `start` on with a nonzero term, or `default`."""
    if start < len(p) and p[start]:  # mostly so, and then no loop is set up
        return start
    for k in range(start + 1, len(p)):
        if p[k]:
            return k
    return default


class NativeRing(Ring, Generic[P]):
    """The caller has checked the size of each result."""

    # A ring defines these as methods, or takes FLINT's own, which saves a call.
    add: Callable[[P, P], P]
    subtract: Callable[[P, P], P]
    negate: Callable[[P], P]
    multiply: Callable[[P, P, int], P]  # cut to a length
    truncate: Callable[[P, int], P]
    derivative: Callable[[P], P]
    length: Callable[[P], int]

    @abstractmethod
    def shift(self, p: P, places: int) -> P: ...

    @abstractmethod
    def valuation(self, p: P, start: int, default: int) -> int: ...

    @abstractmethod
    def held(self, p: P, bound: int | None = None, bits: int | None = None) -> Block:
        """Return the block of a polynomial, given any bounds on its length and its height."""


class Univariate(NativeRing[U]):
    """Its polynomials are a type of FLINT's, so each operation is one call of that."""

    is_cheap = True

    def __init__(self, kind: type[U], modulus: int = 0) -> None:
        super().__init__(modulus, is_quasi_linear=True)
        self.add, self.subtract, self.negate = direct(kind, add), direct(kind, sub), neg
        self.multiply, self.truncate = kind.mul_low, kind.truncate
        self.derivative, self.length = kind.derivative, len

    valuation = staticmethod(first_nonzero)

    def shift(self, p: U, places: int) -> U:
        return p.left_shift(places) if places > 0 else p.right_shift(-places)
