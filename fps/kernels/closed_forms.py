"""What quotients of polynomials ask of blocks: common factors, roots, and moved poles."""

from collections.abc import Mapping, Sequence
from math import factorial, gcd

from fps.kernels import elementary, nth_term, termwise
from fps.kernels.block import Block, block_of
from fps.kernels.rings.modular import residues
from fps.kernels.rings.rational import UNIT
from fps.kernels.rings.sparse import inflated, shifted, sparse_block
from fps.scalars.number import Scalar
from fps.scalars.rational import ONE, ZERO
from fps.scalars.rational import exact_root as rational_root
from fps.support.budget import reserve
from fps.support.errors import DomainError, LimitError
from fps.support.gmp import mpq
from fps.support.text import brief


def cancel(a: Block, b: Block) -> tuple[Block, Block]:
    return (a, b) if a is UNIT or b is UNIT or len(a) < 2 or len(b) < 2 else a.cancel(b)


def cancel_any(top: Block, bottom: Block) -> tuple[Block, Block]:
    """Cancel where only `bottom` must start at z^0. Leading zeros would hide a stride."""
    zeros = top.valuation(0, 0)
    rest, below = cancel(top.shift(-zeros) if zeros else top, bottom)
    return (top if below is bottom else shifted(rest, zeros)), below


def times(a: Block, b: Block) -> Block:
    return b if a is UNIT else a if b is UNIT else a.times(b)


def at_monomial(block: Block, factor: Scalar, stride: int) -> Block:
    """Replace z by factor * z**stride."""
    return inflated(block if factor == 1 else block.dilate(factor), stride)


def exact_root(block: Block, order: int) -> Block | None:
    """Return the polynomial root of a block that starts with 1, if it has one."""
    degree, rest = divmod(len(block) - 1, order)
    if rest or (type(last := block[len(block) - 1]) is mpq and rational_root(last, order) is None):
        return None
    if block.modulus and degree and gcd(order, block.modulus) > 1:
        return None
    try:
        root = elementary.power(block, mpq(1, order), degree + 1)
        return root if root.power(order) == block else None
    except LimitError:  # the likes of 1 + z + z^(10^9), whose root is better read lazily
        return None


def _power_sums(bottom: Block, count: int, step: int = 1) -> list[Scalar]:
    """For bottom = (1 - r1 z)(1 - r2 z)..., return r1^k + r2^k + ... at k = step, 2 step, ..."""
    return nth_term.strided(-bottom.derivative(), bottom, range(step - 1, step * count, step))


def _from_power_sums(sums: Sequence[Scalar]) -> Block:
    """Undo `_power_sums`, for as many roots as there are sums."""
    return elementary.exp((-block_of(sums)).integral(), len(sums) + 1)


def paired_poles(a: Block, b: Block) -> Block:
    """Return the denominator whose poles are all products of a pole of each."""
    order = (len(a) - 1) * (len(b) - 1)
    sums = zip(_power_sums(a, order), _power_sums(b, order), strict=True)
    return _from_power_sums([p * q for p, q in sums])


def _powered_poles(bottom: Block, step: int) -> Block:
    """Return the denominator whose poles are the step-th powers of this one's."""
    order, ring = len(bottom) - 1, bottom.ring
    if not ring.modulus:
        return _from_power_sums(_power_sums(bottom, order, step))
    # Undoing the sums divides by up to order!, so they are found modulo that much more.
    wider = termwise.lifted(bottom).over(residues(ring.modulus * factorial(order)))
    return _from_power_sums([mpq(int(s)) for s in _power_sums(wider, order, step)]).over(ring)


def section(top: Block, bottom: Block, step: int, offset: int) -> tuple[Block, Block]:
    """Return the quotient whose terms are the terms step*n + offset of top/bottom."""
    if bottom.stride() % step == 0:
        return termwise.section(top, step, offset), bottom.deflate(step)
    order = len(bottom) - 1
    below, count = _powered_poles(bottom, step), len(top) // step + 1 + order
    terms = nth_term.strided(top, bottom, range(offset, offset + step * count, step))
    return block_of(terms).times(below, count), below


def companion(bottom: Block) -> list[list[Scalar]]:
    order = len(bottom) - 1
    reserve(order * order // 8, 0, "This companion matrix")
    rest: list[list[Scalar]] = [
        [ONE if j == i else ZERO for j in range(order)] for i in range(order - 1)
    ]
    return [[-c for c in bottom.values[1:]], *rest] if order else []


def recurrence_bottom(shifts: Mapping[int, Scalar]) -> Block:
    """Return the denominator of the series in which the sum of shifts[k] * a(n + k) is zero."""
    if not (used := [k for k, c in shifts.items() if c]):
        raise DomainError(f"The recurrence {brief(shifts)} has no nonzero coefficient.")
    top = max(used)
    return sparse_block({top - k: shifts[k] / shifts[top] for k in used})
