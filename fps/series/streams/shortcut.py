"""Far terms and long slices of a stream, by its recurrence."""

from fps.scalars.number import Scalar
from fps.series.base import PowerSeries
from fps.series.streams.engine import Node


def terms(f: PowerSeries, node: Node, start: int, stop: int) -> list[Scalar] | None:
    """Return f[start:stop], or `None` if the plain way is the one to take."""
    return None
