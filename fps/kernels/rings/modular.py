"""Polynomials over Z/m. FLINT aborts at an element without an inverse, so none reaches it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import repeat
from math import isqrt
from typing import cast

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from fps.kernels.block import SMALL, Block
from fps.kernels.ring import RINGS, Ring
from fps.kernels.rings.native import Univariate
from fps.kernels.rings.packed import PackedBlock, PackedRing
from fps.kernels.rings.rational import RationalBlock
from fps.scalars.number import Scalar
from fps.scalars.residue import Residue, different_moduli, reduced, require_units, residue
from fps.support.budget import WORKSPACE, reserve
from fps.support.gmp import gcd
from fps.support.threads import cached

WORD = 1 << 63


class Residues(Univariate[nmod_poly], PackedRing[nmod_poly]):
    """Z/m. Beyond a machine word its polynomials are `fmpz_mod_poly`, which has the same calls."""

    def __init__(self, modulus: int) -> None:
        self.polynomial: Callable[[Sequence[object] | fmpz_poly], nmod_poly] = (
            (lambda terms: nmod_poly(terms, modulus))  # type: ignore[arg-type]
            if modulus < WORD
            else cast("Callable[[object], nmod_poly]", fmpz_mod_poly_ctx(modulus))
        )
        super().__init__(type(self.polynomial([])), modulus)
        self.zero, self.bits = residue(0, modulus), modulus.bit_length()
        self._short = SMALL // WORKSPACE // (self.bits + 64)  # so few terms need no guard

    @cached
    def is_prime(self) -> bool:
        return bool(fmpz(self.modulus).is_probable_prime())

    def block(self, values: Sequence[Scalar]) -> Block:
        return self.held(self.pack(values), None, self.bits)

    def join(self, other: Ring) -> Ring:
        if other.modulus not in (0, self.modulus):
            raise different_moduli(self.modulus, other.modulus)
        return self

    def convert(self, block: Block) -> Block:
        if block.ring.modulus % self.modulus:
            raise different_moduli(block.ring.modulus, self.modulus)
        if not isinstance(block, RationalBlock) or (block.bits > 1000 and block.has_values):
            return self.block(block.values)
        poly = block.poly
        if (below := int(poly.denom())) > 1 and gcd(below, self.modulus) != 1:
            return self.block(block.values)  # names a coefficient's denominator, not the common one
        self.reserve(len(poly), 1)
        p = self.polynomial(poly.numer())
        return self.held(p if below == 1 else p * pow(below, -1, self.modulus), len(p), self.bits)

    def reserve(self, length: int, workspace: int = WORKSPACE) -> None:
        if length > self._short:
            reserve(length, 2 * self.bits, "This many residues", workspace)

    def pack(self, values: Sequence[Scalar]) -> nmod_poly:
        self.reserve(len(values), 1)
        m = self.modulus
        return self.polynomial(
            [
                (x if type(x) is Residue and x._modulus == m else reduced(x, m))._value
                for x in values
            ]
        )

    def read(self, p: nmod_poly, start: int, stop: int) -> list[Scalar]:
        modulus = self.modulus
        if 2 * (stop - start) < len(p) or stop > len(p):
            return [residue(int(p[n]), modulus) for n in range(start, stop)]
        return list(map(residue, map(int, p.coeffs()[start:stop]), repeat(modulus)))

    def height(self, p: nmod_poly) -> int:
        return self.bits

    def integral(self, p: nmod_poly) -> nmod_poly:
        if len(p) >= self.modulus or not self.is_prime:
            self.require_units(len(p) + 1, "The integral")
        return p.integral()

    def has_units(self, stop: int) -> bool:
        """Say whether each positive number below `stop` plainly has an inverse."""
        return stop <= self.modulus and self.is_prime

    def require_units(self, stop: int, name: str) -> None:
        """Check that an operation can divide by each positive number below `stop`."""
        if not self.has_units(stop):
            require_units(self.modulus, 1, stop, name)

    def require_unit(self, p: nmod_poly, n: int) -> None:
        if (value := int(p[n])) != 1 and gcd(value, self.modulus) != 1:
            residue(value, self.modulus)._invert()

    def reserve_product(self, p: nmod_poly, q: nmod_poly, length: int) -> None:
        self.reserve(length)

    def power(self, p: nmod_poly, exponent: int, length: int) -> nmod_poly:
        if not 1 < exponent < WORD:
            return super().power(p, exponent, length)
        if length < self._short:
            return p.pow_trunc(exponent, length)
        self.reserve(length)
        return self.threaded(p, length, partial(p.pow_trunc, exponent, length))

    def inverse(self, p: nmod_poly, length: int) -> nmod_poly:
        if int(p[0]) != 1:
            self.require_unit(p, 0)
        if length < self._short:
            return p.inverse_series_trunc(length)
        self.reserve(length)
        return self.threaded(p, length, partial(p.inverse_series_trunc, length))

    def compose(self, p: nmod_poly, q: nmod_poly, length: int) -> nmod_poly:
        """Return `length` terms of p(q), where q(0) = 0, by Brent and Kung's method."""
        self.reserve(length * isqrt(length))
        return p.truncate(length).compose_mod(q.truncate(length), self.one.left_shift(length))

    def divided(self, a: Block, b: Block) -> tuple[Block, Block]:
        p, q = self.of(a), self.of(b)
        self.require_unit(q, len(q) - 1)
        self.reserve(len(p))
        quotient, rest = divmod(p, q)
        return self.held(quotient), self.held(rest)

    def cancelled(
        self, a: PackedBlock[nmod_poly], b: PackedBlock[nmod_poly]
    ) -> tuple[Block, Block] | None:
        p, q = self.of(a), self.of(b)
        self.reserve(max(len(p), len(q)))
        if not self.is_prime or (shared := p.gcd(q)).is_one():  # else there are no lowest terms
            return None
        return self.held(p // shared), self.held(q // shared)


residues = lru_cache(maxsize=256)(Residues)


def _ring_of(values: Sequence[Scalar]) -> Ring:
    modulus, *others = {value._modulus for value in values if type(value) is Residue}
    if others:
        raise different_moduli(modulus, others[0])
    return residues(modulus)


RINGS[Residue] = _ring_of
