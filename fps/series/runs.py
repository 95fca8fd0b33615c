"""Reading the terms of a closed form. Reads that lie near each other share one run of terms."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from fps.kernels import nth_term
from fps.kernels.quotient import FLINT_MAX_LENGTH, quotient
from fps.kernels.rings.rational import UNIT
from fps.scalars.number import Scalar, size
from fps.scalars.rational import ZERO
from fps.support.budget import BYTES_PER_NUMBER, reserve
from fps.support.errors import LimitError

if TYPE_CHECKING:
    from fps.series import RationalSeries

# An exponent, the terms from there on, and how wide a gap the reads beyond them have paid for.
Run = tuple[int, list[Scalar], int]
READ_TERMS = 16  # a read by itself costs at least as much as this many terms of a run
RUN_MAX_BYTES = 1 << 19  # kept on either side of a read, so that a loop needs no growing memory


def read(f: RationalSeries, start: int, stop: int) -> list[Scalar]:
    """Return f[start:stop]."""
    low, kept, paid = getattr(f, "_run", (start, [], 0))
    high = low + len(kept)
    if low <= start <= stop <= high:
        return kept[start - low : stop - low]
    if kept and low - paid <= stop and start <= high + paid:
        with suppress(LimitError):  # the terms that were asked for may still fit
            return _extended(f, low, kept, start, stop)
    values = computed(f, start, stop)
    f._run = max(start, stop - READ_TERMS), values[-READ_TERMS:], paid + READ_TERMS
    return values


def _extended(
    f: RationalSeries, low: int, kept: list[Scalar], start: int, stop: int
) -> list[Scalar]:
    """Return f[start:stop], about doubling the run."""
    most = RUN_MAX_BYTES // (BYTES_PER_NUMBER + max(map(size, kept[-4:])) // 8) + 4 * READ_TERMS
    high, ahead = low + len(kept), min(len(kept) + READ_TERMS, most)
    if stop > high:
        # Over symbols the cost is a high power of the exponent.
        more = ahead if f._is_pure else min(ahead, (stop - f._shift) // 4)
        kept = kept + computed(f, high, max(stop, start + more))
    if start < low:
        first = min(start, max(stop - ahead, f._shift))
        low, kept = first, computed(f, first, low) + kept
    first = max(stop - most - low, 0) if len(kept) > 3 * most else 0
    f._run = low + first, kept[first : first + 3 * most], READ_TERMS
    return kept[start - low : stop - low]


def computed(f: RationalSeries, start: int, stop: int) -> list[Scalar]:
    top, bottom, shift = f._numerator, f._denominator, f._shift
    if bottom is UNIT:
        return top.slice(start - shift, stop - shift)
    reserve(stop - start, 0, "This slice")
    if stop - shift <= FLINT_MAX_LENGTH:
        return f._typed(quotient(top, bottom, stop - shift).slice(start - shift, stop - shift))
    first = max(start, shift)
    [terms] = nth_term.slices([top], bottom, first - shift, stop - shift)
    return f._typed([ZERO] * (first - start) + terms)
