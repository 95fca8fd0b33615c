"""Closed forms from leading coefficients."""

from collections.abc import Iterable

from fps.kernels.approximants import approximants, simplest_fit
from fps.kernels.rational_block import block_of
from fps.scalars.number import NumberLike, listed
from fps.series import PowerSeries, RationalSeries, Series
from fps.series.base import series
from fps.support.budget import reserve
from fps.support.errors import DomainError, whole


def pade(f: PowerSeries | NumberLike, m: int, n: int) -> RationalSeries:
    """Return the Padé approximant with degrees at most m above and n below, in lowest terms.

    It comes from the first m + n + 1 coefficients. Where the table is degenerate it may match
    fewer of them, as no quotient of those degrees matches all.

    >>> from fps import z, exp
    >>> pade(exp(z), 1, 1)
    (1 + z/2)/(1 - z/2)
    """
    m, n = whole(m, "m", 0), whole(n, "n", 0)
    reserve(m + n, n, "A Padé approximant of these degrees")
    head = series(f, "f").truncate(m + n + 1)
    if head._floor() < 0:
        raise DomainError("pade needs a series without negative powers. Multiply by a power of z.")
    pairs = approximants(head._block.shift(head._floor()), m + n + 1)
    return RationalSeries._from_blocks(*next(pair for pair in pairs if len(pair[0]) <= m + 1))


def guess(terms: Iterable[NumberLike] | Series) -> RationalSeries | None:
    """Return the simplest closed form that gives the terms with at least two to spare, or `None`.

    >>> guess([0, 1, 1, 2, 3, 5, 8])
    z/(1 - z - z^2)
    """
    shift = min(terms._floor(), 0) if isinstance(terms, Series) else 0
    values = terms[shift:] if isinstance(terms, Series) else listed(terms, "terms")
    fit = simplest_fit(block_of(values), len(values))
    return None if fit is None else RationalSeries._from_blocks(*fit, shift)
