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

# An exponent, the terms from there on, and how many reads have missed them.
Run = tuple[int, list[Scalar], int]
# A read by itself costs as much as this many terms of a run, or of large terms this many bits.
READ_TERMS, READ_BITS = 16, 1 << 16
RUN_MAX_BYTES = 1 << 19  # kept on either side of a read, so that a loop needs no growing memory


def read(f: RationalSeries, start: int, stop: int) -> list[Scalar]:
    """Return f[start:stop]."""
    low, kept, misses = getattr(f, "_run", (start, [], 0))
    if low <= start <= stop <= low + len(kept):
        return kept[start - low : stop - low]
    if kept:
        bits = max(map(size, kept[-4:])) + READ_TERMS * f._denominator.height()
        free = min(READ_BITS // bits, READ_TERMS)
        most = RUN_MAX_BYTES // (BYTES_PER_NUMBER + bits // 8) + READ_TERMS
        # A gap is filled once the reads beyond it have cost as much.
        if max(low - stop, start - low - len(kept)) <= min(misses * free, most):
            with suppress(LimitError):  # the terms that were asked for may still fit
                low, kept = _extended(f, low, kept, start, stop, min(len(kept) + free, most))
                first = max(stop - most - low, 0) if len(kept) > 3 * most else 0
                f._run = low + first, kept[first : first + 3 * most], 1
                return kept[start - low : stop - low]
    values = computed(f, start, stop)
    f._run = max(start, stop - READ_TERMS), values[-READ_TERMS:], misses + 1
    return values


def _extended(
    f: RationalSeries, low: int, kept: list[Scalar], start: int, stop: int, width: int
) -> tuple[int, list[Scalar]]:
    """Extend a run over a read, which is widened to so many terms."""
    if start < low:
        first = min(start, max(stop - width, f._shift))
        low, kept = first, computed(f, first, low) + kept
    if stop > (high := low + len(kept)):
        if not (f._numerator.ring.is_cheap and f._denominator.ring.is_cheap):
            width = min(width, (stop - f._shift) // 4)  # the cost is a high power of the exponent
        kept = kept + computed(f, high, max(stop, start + width))
    return low, kept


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
