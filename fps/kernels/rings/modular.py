"""Polynomials over Z/m. FLINT aborts at an element without an inverse, so none reaches it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import TypeVar

from flint import fmpz_mod_poly, fmpz_mod_poly_ctx

from fps.kernels.block import RINGS, Block
from fps.kernels.rational_block import RationalBlock
from fps.kernels.rings.packed import Form, held
from fps.kernels.rings.sparse import sparse_block
from fps.scalars.number import Scalar
from fps.scalars.residue import Residue, different_moduli, reduced, require_units, residue
from fps.support import door
from fps.support.budget import WORKSPACE

T = TypeVar("T")
_ring = lru_cache(maxsize=64)(fmpz_mod_poly_ctx)  # making one tests the modulus for primality


class ModularForm(Form):
    def __init__(self, poly: fmpz_mod_poly, modulus: int) -> None:
        self.poly, self.modulus = poly, modulus

    @classmethod
    def of(cls, values: Sequence[Scalar]) -> ModularForm:
        modulus, *others = {value.modulus for value in values if isinstance(value, Residue)}
        if others:
            raise different_moduli(modulus, others[0])
        return _packed(values, modulus)

    def _new(self, poly: fmpz_mod_poly) -> ModularForm:
        return ModularForm(poly, self.modulus)

    def _sized(self, work: Callable[[], T], length: int, workspace: int = WORKSPACE) -> T:
        return door.call(work, length, 2 * self.height(), "This many residues", workspace)

    def lift(self, block: RationalBlock) -> ModularForm:
        if block._poly is None:
            return _packed(block.values, self.modulus)
        poly = block.poly
        try:
            unit = int(Residue(1, self.modulus) / int(poly.denom()))
        except ValueError:  # name a coefficient's own denominator, not the common one
            return _packed(block.values, self.modulus)
        work = partial(_ring(self.modulus), poly.numer())
        return self._new(self._sized(work, len(poly), 1) * unit)

    def joined(self, other: ModularForm) -> tuple[ModularForm, ModularForm]:
        if self.modulus != other.modulus:
            raise different_moduli(self.modulus, other.modulus)
        return self, other

    def __len__(self) -> int:
        return len(self.poly)

    def read(self, start: int, stop: int) -> list[Scalar]:
        return [residue(int(self.poly[n]), self.modulus) for n in range(start, stop)]

    def height(self) -> int:
        return self.modulus.bit_length()

    def truncate(self, length: int) -> ModularForm:
        return self._new(self.poly.truncate(length))

    def shift(self, places: int) -> ModularForm:
        if places < 0:
            return self._new(self.poly.right_shift(-places))
        return self._new(self._sized(partial(self.poly.left_shift, places), len(self) + places, 0))

    def plus(self, other: ModularForm) -> ModularForm:
        return self._new(self.poly + other.poly)

    def times(self, other: ModularForm, length: int) -> ModularForm:
        return self._new(self._sized(partial(self.poly.mul_low, other.poly, length), length))

    def derivative(self) -> ModularForm:
        return self._new(self.poly.derivative())

    def integral(self) -> ModularForm:
        require_units(self.modulus, 1, len(self) + 1, "The integral")
        terms = (int(c) * pow(n, -1, self.modulus) for n, c in enumerate(self.poly.coeffs(), 1))
        return self._new(_ring(self.modulus)([0, *terms]))

    def _unit_at(self, n: int) -> int:
        return int(residue(int(self.poly[n]), self.modulus)._invert())

    def inverse(self, length: int) -> ModularForm:
        self._unit_at(0)
        return self._new(self._sized(partial(self.poly.inverse_series_trunc, length), length))

    def divided(self, divisor: ModularForm) -> tuple[ModularForm, ModularForm]:
        divisor._unit_at(len(divisor) - 1)
        quotient, rest = self._sized(lambda: divmod(self.poly, divisor.poly), len(self))
        return self._new(quotient), self._new(rest)

    def cancelled(self, other: ModularForm) -> tuple[ModularForm, ModularForm]:
        if not _ring(self.modulus).is_prime():  # then there is no gcd, and no lowest terms
            return self, other
        shared = self._sized(partial(self.poly.gcd, other.poly), max(len(self), len(other)))
        if shared.is_one():
            return self, other
        return self._new(self.poly // shared), self._new(other.poly // shared)


def _packed(values: Sequence[Scalar], modulus: int) -> ModularForm:
    def work() -> fmpz_mod_poly:
        return _ring(modulus)([reduced(value, modulus)._value for value in values])

    poly = door.call(work, len(values), modulus.bit_length(), "This many residues", 1)
    return ModularForm(poly, modulus)


def reduced_block(block: Block, modulus: int) -> Block:
    """Return a block modulo m, or as it is if that is 0."""
    if modulus in (0, block.modulus):
        return block
    if block.is_sparse:
        return sparse_block({k: reduced(value, modulus) for k, value in block.terms()})
    if isinstance(block, RationalBlock):
        return held(_packed([], modulus).lift(block))
    if block.modulus % modulus:
        raise different_moduli(block.modulus, modulus)
    return held(_packed(block.values, modulus))


# Always packed, since the form is what remembers the modulus.
RINGS[Residue._kind] = lambda values: held(ModularForm.of(values))
