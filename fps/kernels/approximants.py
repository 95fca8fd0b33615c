"""Rational approximants of a block, from Euclid's algorithm."""

from collections.abc import Iterator

from flint import nmod_poly

from fps.kernels.block import Block
from fps.kernels.rational_block import EMPTY, UNIT, RationalBlock

SPARE_TERMS = 2
_PRIME = 2**61 - 1


def approximants(block: Block, length: int) -> Iterator[tuple[Block, Block]]:
    """Yield pairs with top = bottom * block modulo z^length; top shrinks to 0 as bottom grows."""
    earlier: tuple[Block, Block] = (UNIT.shift(length), EMPTY)
    top, bottom = block.truncate(length), UNIT.shift(0)
    while len(top):
        yield top, bottom
        unit = 1 / top[len(top) - 1]  # monic remainders keep the coefficients small
        top, bottom = top.scale(unit), bottom.scale(unit)
        factor, rest = divmod(earlier[0], top)
        earlier, (top, bottom) = (top, bottom), (rest, earlier[1] - factor.times(bottom))
    yield top, bottom


def simplest_fit(block: Block, length: int) -> tuple[Block, Block] | None:
    """Return the quotient with the fewest free coefficients that gives the terms, two to spare."""
    best, most = None, length - SPARE_TERMS
    if isinstance(block, RationalBlock) and not _may_fit(block, length):
        return None
    for top, bottom in approximants(block, length):
        if len(bottom) - 1 > most:
            break
        if bottom[0] and (free := len(top) + len(bottom) - 1) <= most:
            best, most = (top, bottom), free - 1
    return best


def _may_fit(block: RationalBlock, length: int) -> bool:
    """Run Euclid modulo a prime, where nothing grows. A fit would show there as a degree gap."""
    a, b = nmod_poly([1], _PRIME).left_shift(length), nmod_poly(block.poly.numer(), _PRIME)
    while a.degree() - b.degree() <= SPARE_TERMS:
        if b.is_zero():
            return False
        a, b = b, a % b
    return True
