"""Far terms of a quotient in logarithmically many products (Fiduccia's method).

If a sequence has the characteristic polynomial c, and x^n mod c = sum r(j) x^j, then
a(n + t) = sum r(j) a(t + j). The weights r are shared by all sequences with that c.
"""

from collections.abc import Sequence
from math import gcd, prod
from operator import mul

from fps.kernels.block import SMALL, Block, block_of, zeros
from fps.kernels.quotient import quotient_terms
from fps.kernels.rings.modular import Residues
from fps.kernels.rings.rational import POWERS, UNIT, RationalBlock, wrap
from fps.scalars.number import Scalar, power_modulo
from fps.scalars.rational import ZERO, common_denominator, numerators_over, power
from fps.scalars.rational.denominators import reduced, slopes, steady_scale
from fps.support.budget import WORKSPACE, forecast, reserve
from fps.support.gmp import mpq, mpz

# A jump costs about as much as this many steps for each order of the recurrence.
JUMP_MIN_STEPS_PER_ORDER = 6
PRODUCT_MIN_WIDTH = 8  # of a far slice, from which one product gives all its terms


def slices(tops: Sequence[Block], bottom: Block, start: int, stop: int) -> list[list[Scalar]]:
    """Return terms start <= n < stop of each top/bottom; 0 <= start, and bottom starts with 1."""
    order = len(bottom) - 1
    if order == 0 or stop <= start:
        return [top.slice(start, stop) for top in tops]
    if bottom.is_sparse and (stride := gcd(*(b.stride() for b in (bottom, *tops)))) > 1:
        low, high = -(-start // stride), -(-stop // stride)
        rows = [zeros(stop - start) for _ in tops]
        short = slices([top.deflate(stride) for top in tops], bottom.deflate(stride), low, high)
        for row, values in zip(rows, short, strict=True):
            row[low * stride - start :: stride] = values
        return rows
    settled = max(max(map(len, tops)) - order, 0)
    share = JUMP_MIN_STEPS_PER_ORDER * order // len(tops)  # one jump serves them all
    if start - settled < max(share, order) + 2 * (stop - start) + 32:
        return [quotient_terms(top, bottom, start, stop) for top in tops]
    tops, bottom = [top.dense() for top in tops], bottom.dense()
    is_rational = all(isinstance(top, RationalBlock) for top in tops)
    if (
        is_rational
        and isinstance(bottom, RationalBlock)
        and (stop - start > 1 or bottom.poly.denom() > 1)
    ):
        return slices_by_integer_jump(tops, bottom, start, stop)
    return slices_by_jump(tops, bottom, start, stop)


def strided(top: Block, bottom: Block, indices: range) -> list[Scalar]:
    """Return these terms of top/bottom, by a jump to each if they lie far apart."""
    if not indices:
        return []
    if indices.step > 8 * JUMP_MIN_STEPS_PER_ORDER * len(bottom):
        reserve(len(indices), 0, "This many terms")
        return [slices([top], bottom, n, n + 1)[0][0] for n in indices[::-1]][::-1]
    return slices([top], bottom, indices[0], indices[-1] + 1)[0][:: indices.step]


def jump_weights(characteristic: Block, n: int, kept: int = 1) -> Block:
    """Return x^n modulo a monic polynomial, on the way to `kept` numbers of that size."""
    order = len(characteristic) - 1
    reserve(n.bit_length(), n.bit_length() // 8, "An index this long")
    ring = characteristic.ring
    if isinstance(ring, Residues) and order * ring.bits * n.bit_length() < SMALL:
        return ring.held(ring.one.left_shift(1).pow_mod(n, ring.of(characteristic)))
    if type(characteristic) is RationalBlock:
        modulus = characteristic.poly  # each step adds at most its height to the weights
        if (order + kept) * n * (characteristic.bits + 1) < SMALL:
            return wrap(power_modulo(POWERS[1].poly % modulus, n, modulus))
    weights, bits = UNIT % characteristic, 0
    for position in reversed(range(n.bit_length())):
        weights = weights.times(weights).shift(n >> position & 1) % characteristic
        earlier, bits = bits, weights.height()
        done = n >> position
        # Roots of unity give polynomial growth, which stays below this bound.
        if bits > order * (done.bit_length() + 8) and done > 4 * order:
            expected = forecast(earlier, bits, done, n)
            reserve(1, expected * (order * WORKSPACE + kept), "A term this far out")
    return weights


def _heads(tops: Sequence[Block], bottom: Block, width: int) -> tuple[int, list[list[Scalar]]]:
    """Return an index from which the recurrence holds, and enough terms from there on."""
    order = len(bottom) - 1
    settled = max(max(map(len, tops)) - order, 0)
    stop = settled + order + width - 1
    return settled, [quotient_terms(top, bottom, settled, stop) for top in tops]


def slices_by_jump(
    tops: Sequence[Block], bottom: Block, start: int, stop: int
) -> list[list[Scalar]]:
    width = stop - start
    settled, heads = _heads(tops, bottom, width)
    jump = jump_weights(bottom.reverse(), start - settled, width * len(tops))
    if width >= PRODUCT_MIN_WIDTH and jump.ring.is_quasi_linear:
        last, backward = len(jump) - 1, jump.reverse()
        products = (backward.times(block_of(head), last + width) for head in heads)
        return [product.slice(last, last + width) for product in products]
    weights = jump.values
    return [
        [sum(map(mul, weights, head[t : t + len(weights)]), ZERO) for t in range(width)]
        for head in heads
    ]


def slices_by_integer_jump(
    tops: Sequence[Block], bottom: RationalBlock, start: int, stop: int
) -> list[list[Scalar]]:
    """The same for rationals, after z -> Dz has made nearly everything an integer."""
    width, growth = stop - start, slopes(bottom.values)
    bits = int(sum(s * b.bit_length() for b, s in growth.items()) * start)
    reserve(1, bits * (len(bottom) * WORKSPACE + width * len(tops)), "A term this far out")
    scale = steady_scale(growth)
    settled, heads = _heads(tops, bottom, width)
    characteristic = RationalBlock(bottom.dilated(mpq(scale))[::-1])
    jump = jump_weights(characteristic, start - settled, width * len(tops))
    assert isinstance(jump, RationalBlock)
    weights = [mpz(int(c)) for c in jump.poly.numer().coeffs()]
    far_below = int(jump.poly.denom()) * power(mpq(scale), start - settled).numerator
    found: list[list[Scalar]] = []
    for head in heads:
        scaled = RationalBlock(head).dilated_by(mpq(scale))
        common = common_denominator(scaled)
        terms, below, support = (
            numerators_over(common, scaled),
            far_below * common,
            common * prod(growth),
        )
        found.append([])
        for t in range(width):
            above = sum(map(mul, weights, terms[t : t + len(weights)]), mpz(0))
            found[-1].append(reduced(above, below, support))
            below *= scale
    return found
