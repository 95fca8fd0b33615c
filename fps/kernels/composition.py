"""Composition and reversion of blocks."""

from functools import partial
from math import isqrt
from operator import mul

from fps.kernels import elementary, flint_series
from fps.kernels.approximants import simplest_fit
from fps.kernels.block import Block, block_of
from fps.kernels.closed_forms import at_monomial
from fps.kernels.quotient import quotient
from fps.kernels.rational_block import EMPTY, UNIT, RationalBlock
from fps.kernels.recurrence import first_order_solution, forecasting
from fps.kernels.rings.sparse import stretched
from fps.kernels.splitting import integer_rule, jump_by_splitting
from fps.scalars.number import Scalar
from fps.scalars.rational import ZERO
from fps.support.budget import forecast, reserve
from fps.support.gmp import mpq

SPLITTING_MIN_TERM = 100  # from here on, binary splitting beats single steps
# FLINT beats Lagrange's formula by recurrences below this length, or when the differential
# equation does not show in this many terms.
LAGRANGE_MIN_LENGTH = 150
LAGRANGE_SAMPLE = 7
HORNER_MAX_TERMS = 8


def compose(outer: Block, inner: Block, length: int) -> Block:
    """Return `length` terms of outer(inner), where inner(0) = 0."""
    inner = inner.truncate(length)
    if not len(inner):
        return outer.truncate(min(length, 1))
    stride = inner.valuation()
    outer = outer.truncate(-(-length // stride))
    if stride == len(inner) - 1:
        return at_monomial(outer, inner[stride], stride)
    if (stride := inner.stride()) > 1:
        return stretched(compose(outer, inner.squeeze(stride), -(-length // stride)), stride)
    if len(outer) <= HORNER_MAX_TERMS:
        return compose_by_horner(outer, inner, length)
    outer, inner = outer.dense(), inner.dense()
    length = min(length, (len(outer) - 1) * (len(inner) - 1) + 1)
    if isinstance(outer, RationalBlock) and isinstance(inner, RationalBlock):
        copies = isqrt(length) // 8 + 1
        return flint_series.call(lambda f, g: f(g), length, outer, inner, copies=copies)
    return forecasting(partial(compose_by_steps, outer, inner), length)


def compose_by_horner(outer: Block, inner: Block, length: int) -> Block:
    total: Block = EMPTY
    for k in reversed(range(len(outer))):
        total = total.times(inner, length - k) + block_of([outer[k]])
    return total.truncate(length)


def compose_by_steps(outer: Block, inner: Block, length: int) -> Block:
    """Brent and Kung's baby steps and giant steps: about 2 sqrt(n) products."""
    values, width = outer.truncate(length).values, isqrt(min(len(outer), length)) + 1
    reserve(width * length // 8, inner.height(), "The powers in this composition")
    powers: list[Block] = [UNIT]
    for _ in range(width):
        powers.append(powers[-1].times(inner, length))
    total: Block = EMPTY
    for start in reversed(range(0, len(values), width)):
        total = total.times(powers[width], length - start)
        for power, value in zip(powers, values[start : start + width], strict=False):
            if value:
                total += power.truncate(length - start).scale(value)
    return total


def revert(block: Block, length: int) -> Block:
    """Return `length` terms of the g with block(g) = z, where block has valuation 1."""
    block = block.truncate(length)
    if len(block) <= 2:
        return block_of([ZERO, 1 / block[1]]) if length > 1 else EMPTY
    if isinstance(block := block.dense(), RationalBlock):
        if length >= LAGRANGE_MIN_LENGTH and (equation := _short_equation(block, length)):
            return revert_by_recurrences(*equation, block[1], length)
        return revert_by_flint(block, length)
    if block.is_quasi_linear:
        return forecasting(partial(revert_by_newton, block), length)
    return revert_by_lagrange(block, length)


def revert_by_flint(block: RationalBlock, length: int) -> Block:
    return flint_series.call(lambda f: f.reversion(), length, block, copies=isqrt(length) // 8 + 1)


def revert_by_newton(block: Block, length: int) -> Block:
    if length <= 2:
        return block_of([ZERO, 1 / block[1]])
    half = revert_by_newton(block, known := length // 2 + 1)
    # 1/block'(half) is half', to as many terms as the error needs.
    error = compose(block, half, length).shift(-known)
    return half - error.times(half.derivative(), length - known).shift(known)


def reversion_term(block: Block, n: int) -> Scalar:
    """Return term n >= 1 of the reversion, by Lagrange: [z^(n-1)] (z/f)^n / n."""
    if block.modulus:  # n may have no inverse
        return revert(block, n + 1)[n]
    unit = block.shift(-1).truncate(n).scale(1 / block[1])
    return elementary.power(unit, mpq(-n), n)[n - 1] / (n * block[1] ** n)


def revert_by_lagrange(block: Block, length: int) -> Block:
    reserve(length, length, "This many terms of the reversion")
    if block.has_at_most(elementary.SHORT_TERMS):
        return block_of([ZERO, *(reversion_term(block, n) for n in range(1, length))])
    # Johansson's way: (z/f)^n is a baby step times a giant step, of which one term is needed.
    width, base = isqrt(length) + 1, quotient(UNIT, block.shift(-1), length - 1)
    babies: list[Block] = [UNIT]
    for _ in range(width):
        babies.append(babies[-1].times(base, length - 1))
    values: list[Scalar] = [ZERO]
    giant: Block = UNIT
    for n in range(1, length):
        if n % width == 0:
            giant = giant.times(babies[width], length - 1)
        pairs = map(mul, giant.values, reversed(babies[n % width].slice(0, n)))
        values.append(sum(pairs, ZERO) / n)
    return block_of(values)


def _short_equation(block: Block, length: int) -> tuple[Block, Block] | None:
    """Return short p and q with q*u' = p*u, for u = block/z, if there are any.

    There are for the likes of z - z^3, z/(1 + z)^a and z*exp(-z).
    """
    unit = block.shift(-1)
    slope, known = unit.derivative(), length - 2
    fit = simplest_fit(quotient(slope, unit, LAGRANGE_SAMPLE), LAGRANGE_SAMPLE)
    if fit is None or unit.times(fit[0], known) != slope.times(fit[1], known):
        return None
    return fit[0].scale(1 / fit[1][0]), fit[1].scale(1 / fit[1][0])


def lagrange_term(p: Block, q: Block, leading: Scalar, n: int) -> Scalar:
    """Return term n of the reversion of leading*z*u, where q*u' = p*u and q and u start with 1."""
    lags = range(max(len(p), len(q) - 1), 0, -1)
    rule = integer_rule([*([k * q[k] - n * p[k - 1], -q[k]] for k in lags), [ZERO, q[0]]])
    last: Scalar
    if rule and lags and n >= SPLITTING_MIN_TERM:
        last = jump_by_splitting(rule, [*(ZERO for _ in lags[1:]), mpq(1)], 1, n)[-1]
    else:
        last = first_order_solution(p.scale(mpq(-n)), q, n)[-1]
    return last / (n * leading**n)


def revert_by_recurrences(p: Block, q: Block, leading: Scalar, length: int) -> Block:
    """Lagrange's formula where u^-n, which obeys q*y' = -n*p*y, comes from a short recurrence."""

    def term(n: int) -> Scalar:
        return lagrange_term(p, q, leading, n)

    earlier, bits = (
        (RationalBlock([term(n), term(n + 1)]).height() for n in (256, 512))
        if length > 2000
        else (0, 0)
    )
    reserve(length, forecast(earlier, bits, 512, length), "This many terms of the reversion")
    return block_of([ZERO, *map(term, range(1, length))])
