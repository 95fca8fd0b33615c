"""Calls into FLINT's series, with the size foretold and, for a large one, its threads on."""

from fps.kernels.block import SMALL
from fps.kernels.rings.rational import EMPTY, RationalBlock, SeriesOperation, by_series
from fps.support.budget import WORKSPACE, fits, forecast, reserve
from fps.support.guard import with_threads


def call(
    operation: SeriesOperation,
    length: int,
    a: RationalBlock,
    b: RationalBlock | None = None,
    copies: int = 1,
    growth: int = 0,
) -> RationalBlock:
    """Return `length` terms of an operation on series, which keeps `copies` of that size.

    Its terms may grow with each step by as much as those of the last operand,
    and by `growth` bits more, such as those of an exponent.
    """
    # With a common denominator, every term is as large as the last.
    bits = a.bits + length * ((a if b is None else b).bits + growth + length.bit_length() + 1)
    if length > 0 and bits * length * copies < SMALL:
        return by_series(operation, length, bits, a, b)
    return _large(operation, length, a, b, copies, growth) if length > 0 else EMPTY


def _large(
    operation: SeriesOperation,
    length: int,
    a: RationalBlock,
    b: RationalBlock | None,
    copies: int,
    growth: int,
) -> RationalBlock:
    what = "This many terms of the series"
    reserve(length * copies, 0, what)
    given = a.prepared().height() + (a if b is None else b).prepared().height() + growth
    bound = length * (given + length.bit_length() + 1)

    def run(terms: int) -> RationalBlock:
        size = terms * (given + terms) * copies
        return with_threads(size, lambda: by_series(operation, terms, bound, a, b))

    # Where the bound is too crude, shorter runs show the true growth.
    if not fits(length * copies, bound, WORKSPACE):
        reserve(length * copies, given, what, WORKSPACE)
        trial, bits = min(8, length // 2), 0
        while 2 < 2 * trial <= length and (trial < 64 or 4 * trial <= length):
            earlier, bits = bits, run(trial).height()
            expected = forecast(earlier, bits, trial, length) if earlier else bits
            reserve(length * copies, expected, what, WORKSPACE)
            trial *= 2
    return run(length)
