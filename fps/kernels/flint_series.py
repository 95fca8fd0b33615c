"""Calls into FLINT's series, with its cap set, its threads on, and the size foretold."""

from collections.abc import Callable

from flint import fmpq_poly, fmpq_series, fmpz_poly

from fps.kernels.rational_block import RationalBlock, wrap
from fps.support.budget import WORKSPACE, fits, forecast, reserve
from fps.support.door import height, with_cap, with_threads


def call(
    operation: Callable[..., fmpq_series], length: int, *blocks: RationalBlock, copies: int = 1
) -> RationalBlock:
    """Return `length` terms of an operation on series, which keeps `copies` of that size."""
    if length <= 0:
        return RationalBlock([])
    what = "This many terms of the series"
    reserve(length * copies, 0, what)
    polys = [block.poly for block in blocks]
    given = sum(map(height, polys))

    def run(terms: int) -> fmpq_poly:
        def work() -> fmpq_series:
            return operation(*(fmpq_series(poly.truncate(terms), prec=terms) for poly in polys))

        result = with_threads(terms * (given + terms), lambda: with_cap(terms, work))
        if result.prec < terms:  # another thread changed the cap under us
            return run(terms)
        return fmpq_poly(fmpz_poly(result.numer().coeffs()), result.denom())

    # No term outgrows this bound. Where it is too crude, shorter runs show the true growth.
    if not fits(length * copies, length * (given + length.bit_length()), WORKSPACE):
        trial, bits = min(8, length // 2), 0
        while 0 < 2 * trial <= length and (trial < 64 or 4 * trial <= length):
            earlier, bits = bits, height(run(trial))
            expected = forecast(earlier, bits, trial, length) if earlier else bits
            reserve(length * copies, max(expected, given), what, WORKSPACE)
            trial *= 2
    return wrap(run(length))
