"""Linear recurrences, and those of sequences made from others. Proofs trust this file."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from fps.equations.polynomials import (
    Polynomials,
    blocks,
    common_factor,
    divided,
    first_relation,
    moved,
    natural_roots,
    plain,
)
from fps.kernels.block import Block
from fps.kernels.rational_block import EMPTY, UNIT
from fps.support.errors import LimitError

# Elimination on more polynomials than this takes minutes.
MAX_ORDER, MAX_STEPS = 24, 400


class Recurrence(NamedTuple):
    """A power series with the sum of polynomials[i](n) * a(n + i) zero for every n >= start.

    Each polynomial lists its coefficients from n^0 up, and the last is not zero. Every term of the
    stream exists, and those that the recurrence leaves open are read from it.
    """

    polynomials: Polynomials
    start: int


def of_quotient(top: Block, bottom: Block, shift: int) -> Recurrence:
    """Return the recurrence of z^shift * top/bottom, from bottom * f = z^shift * top."""
    order = len(bottom) - 1
    constants = tuple((c,) if c else () for c in reversed(bottom.values))
    return Recurrence(constants, max(shift + len(top) - order, 0))


def of_hadamard(a: Recurrence, b: Recurrence) -> Recurrence:
    """Return a recurrence of a(n) * b(n)."""
    _require_small((len(a.polynomials) - 1) * (len(b.polynomials) - 1), 1)
    products = (
        (d.times(e), [x.times(y) for x in u for y in v])
        for (d, u), (e, v) in zip(_shifts(a), _shifts(b), strict=True)
    )
    return without_common_factor(_eliminate(products), max(a.start, b.start))


def of_section(a: Recurrence, step: int, offset: int) -> Recurrence:
    """Return a recurrence of a(step * n + offset), for step >= 1."""
    _require_small(len(a.polynomials) - 1, step)
    found = _eliminate(islice(_shifts(a), 0, None, step))
    start = max(-((offset - a.start) // step), 0)
    return without_common_factor([moved(p, offset, step) for p in found], start)


def without_common_factor(polynomials: Sequence[Block], start: int) -> Recurrence:
    """Cancel a common factor. Where it vanishes the recurrence said nothing, so start later."""
    shared = common_factor(polynomials)
    start = max([start, *(n + 1 for n in natural_roots(shared))])
    return Recurrence(plain(divided(p, shared) for p in polynomials), start)


def _shifts(a: Recurrence) -> Iterator[tuple[Block, list[Block]]]:
    """Yield for k = 0, 1, ... the (d, u) with d(n) * a(n + k) = the sum of u[i](n) * a(n + i).

    Nothing is divided, so each holds for every n >= start.
    """
    *lower, leading = blocks(a.polynomials)
    if not lower:
        while True:
            yield leading, []
            leading = moved(leading, 1)
    d: Block = UNIT
    u: list[Block] = [UNIT, *[EMPTY] * (len(lower) - 1)]
    while True:
        yield d, u
        d, (*u, last) = moved(d, 1), [EMPTY, *(moved(x, 1) for x in u)]
        if len(last):  # it multiplies a(n + order), which the recurrence replaces
            d = d.times(leading)
            u = [x.times(leading) - p.times(last) for x, p in zip(u, lower, strict=True)]


def _eliminate(equations: Iterator[tuple[Block, list[Block]]]) -> list[Block]:
    """From d[k] * x[k] = u[k] . y, return polynomials p with the sum of p[k] * x[k] zero."""
    scales: list[Block] = []

    def vectors() -> Iterator[list[Block]]:
        for d, u in equations:
            scales.append(d)
            yield u

    return [c.times(d) for c, d in zip(first_relation(vectors()), scales, strict=True)]


def _require_small(order: int, step: int) -> None:
    if order > MAX_ORDER or max(order, 1) * step > MAX_STEPS:
        raise LimitError(
            f"This recurrence would have order {order} and span {max(order, 1) * step} terms, and "
            f"the limits are {MAX_ORDER} and {MAX_STEPS}."
        )
