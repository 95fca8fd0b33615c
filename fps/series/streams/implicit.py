"""The solution of implicit equations."""

from collections.abc import Callable, Sequence

from fps.series.streams.engine import Node
from fps.series.streams.formula import System


def solve(equations: Callable[[Sequence[Node]], Sequence[Node]], system: System) -> list[Node]:
    raise NotImplementedError
