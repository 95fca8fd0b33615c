"""Linear differential operators, to and from recurrences.

An operator is a list of polynomials q in z, and takes f to the sum of q[j] times derivative j of f.
"""

from collections.abc import Sequence

from fps.equations.polynomials import falling, moved
from fps.kernels.block import Block
from fps.kernels.rational_block import EMPTY, block_of
from fps.scalars.rational import ONE, ZERO


def from_recurrence(polynomials: Sequence[Block]) -> list[Block]:
    """Return the operator whose result has the sum of p[i](n) * a(n + i) at z^(n + order).

    That holds for every integer n, so a recurrence from n = start on makes the result a polynomial
    of degree below start + order.
    """
    order = len(polynomials) - 1
    operator: list[Block] = [EMPTY] * max(map(len, polynomials))
    for i, p in enumerate(polynomials):
        # z^j times derivative j multiplies a(m) by m(m - 1)...(m - j + 1), and here m = n + i.
        rest = moved(p, -i)
        for j in range(len(p)):
            rest, weight = divmod(rest, block_of([ZERO - j, ONE]))
            operator[j] += weight.shift(order - i + j)
    return operator


def to_recurrence(operator: Sequence[Block]) -> tuple[list[Block], int]:
    """Return (p, lag), where the result has the sum of p[i](n) * a(n + i) at z^(n + lag)."""
    terms = [(j, k, c) for j, q in enumerate(operator) for k, c in q.terms()]
    lag = max(k - j for j, k, _ in terms)
    polynomials: list[Block] = [EMPTY] * (lag - min(k - j for j, k, _ in terms) + 1)
    for j, k, c in terms:
        polynomials[lag - k + j] += falling(j, lag - k + j).scale(c)
    return polynomials, lag
