"""Recurrences with a long memory, solved by halves.

The first half is found, one product adds what it gives to the second half, and that is found.
Only given terms multiply found ones, which suits rings where Newton's iteration is dear, and
keeps integers whole where its steps would not be.
"""

from collections.abc import Callable, Sequence
from operator import mul

from fps.kernels.block import Block, block_of
from fps.kernels.recurrence import watch_growth
from fps.scalars.number import Scalar, size
from fps.support.budget import reserve

LEAF = 8  # up to this many terms are summed directly
Step = Callable[[int, list[Scalar]], Sequence[Scalar]]


def solve_by_halves(weights: Block, given: Sequence[Block], step: Step, length: int) -> list[Block]:
    """Return `length` terms of a sequence a for each block g in `given`.

    Their terms n are step(n, sums), where each sum is that of g[n] and all weights[k] * a[n - k]
    with k >= 1.
    """
    reserve(length * len(given), 0, "This many terms of the series")
    weights = weights.truncate(length).dense()
    near, look = weights.slice(1, LEAF), 16
    columns: list[list[Scalar]] = [[] for _ in given]

    def directly(start: int, stop: int, pending: Sequence[Block]) -> None:
        nonlocal look
        if start >= look:
            look = watch_growth(lambda k: size(columns[0][k]), start, length)
        for n, known in enumerate(
            zip(*(p.slice(0, stop - start) for p in pending), strict=True), start
        ):
            pairs = zip(columns, known, strict=True)
            sums = [sum(map(mul, near, reversed(column[start:])), g) for column, g in pairs]
            for column, value in zip(columns, step(n, sums), strict=True):
                column.append(value)

    def solve(start: int, stop: int, pending: Sequence[Block]) -> None:
        if (width := stop - start) <= LEAF:
            return directly(start, stop, pending)
        half, cut = width // 2, weights.truncate(width)
        solve(start, start + half, [p.truncate(half) for p in pending])
        found = (block_of(column[start:]).times(cut, width) for column in columns)
        solve(
            start + half, stop, [(f + p).shift(-half) for f, p in zip(found, pending, strict=True)]
        )

    solve(0, length, [block.truncate(length).dense() for block in given])
    return [block_of(column) for column in columns]
