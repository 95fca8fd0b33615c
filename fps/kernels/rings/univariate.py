"""Rings whose polynomials are a type of FLINT's, so that each operation is one call of its own."""

from operator import add, neg, sub
from typing import TypeVar

from flint import fmpq_poly, nmod_poly

from fps.kernels.rings.packed import PackedRing
from fps.support.operators import direct

U = TypeVar("U", fmpq_poly, nmod_poly)


class Univariate(PackedRing[U]):
    def __init__(self, kind: type[U], modulus: int = 0) -> None:
        super().__init__(modulus, is_quasi_linear=True)
        self.add, self.subtract, self.negate = direct(kind, add), direct(kind, sub), neg
        self.multiply, self.truncate = kind.mul_low, kind.truncate
        self.derivative, self.length = kind.derivative, len

    def valuation(self, p: U, start: int, default: int) -> int:
        if p[start]:
            return start
        for k in range(start + 1, len(p)):
            if p[k]:
                return k
        return default

    def shift(self, p: U, places: int) -> U:
        return p.left_shift(places) if places > 0 else p.right_shift(-places)
