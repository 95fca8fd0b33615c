"""The three kinds of series, and the operator surface that they share."""

from fps.series.base import PowerSeries
from fps.series.closed import RationalSeries, z
from fps.series.streams.stream import Stream
from fps.series.truncated import O, Series

__all__ = ["O", "PowerSeries", "RationalSeries", "Series", "Stream", "z"]
