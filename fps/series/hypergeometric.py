"""The generalised hypergeometric series."""

from collections.abc import Iterable
from math import prod

from fps.scalars.number import NumberLike, Scalar, listed
from fps.series.base import PowerSeries, series
from fps.series.closed import z
from fps.series.streams.stream import Stream
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.gmp import mpq
from fps.support.text import brief


def hypergeometric(
    upper: Iterable[NumberLike], lower: Iterable[NumberLike], x: PowerSeries = z
) -> PowerSeries:
    """Return pFq(upper; lower; x), for a series x that vanishes at 0.

    An upper parameter -k ends the series at x^k, and then a lower one may be -k or less.

    >>> hypergeometric([1, 1], [2], -z)
    1 - z/2 + z^2/3 - z^3/4 + z^4/5 - z^5/6 + z^6/7 + ...
    """
    tops, bottoms, inner = listed(upper, "upper"), listed(lower, "lower"), series(x, "x")
    count = len(tops) + len(bottoms)
    reserve(count**2, 0, "The recurrence of this many parameters")
    ends, poles = _vanishing(tops), _vanishing(bottoms)
    if poles and not (ends and ends[0] <= poles[0]):
        raise DomainError(
            f"The lower parameter {brief(-poles[0])} makes term {brief(poles[0] + 1)} divide by "
            "zero, and no upper parameter ends the series before it."
        )
    f = Stream.from_recurrence(
        lambda n: {1: prod((n + b for b in bottoms), start=n + 1), 0: -prod(n + a for a in tops)},
        {0: 1, **{n + 1: 0 for n in poles}},
    )
    return f if inner is z else f(inner)


def _vanishing(parameters: list[Scalar]) -> list[int]:
    """Return the indices n >= 0 at which n + a parameter is zero."""
    rationals = (a for a in parameters if isinstance(a, mpq))
    return sorted(-int(a) for a in rationals if a.denominator == 1 and a <= 0)
