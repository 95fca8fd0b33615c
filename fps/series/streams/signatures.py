"""Overloads that give a type checker one stream for one unknown, and a tuple for a system."""

# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol, overload

if TYPE_CHECKING:
    from fps.scalars.number import NumberLike
    from fps.series import Stream
    from fps.series.signatures import Coupled

    Head = Sequence[NumberLike]
    One = Callable[[Stream], object]


# fmt: off
class Systems(Protocol):
    @overload
    @staticmethod
    def fixpoint(equation: One, initial: Head | None = None) -> Stream: ...
    @overload
    @staticmethod
    def fixpoint(
        equation: Coupled,
        initial: Sequence[Head] | None = None,
    ) -> tuple[Stream, ...]: ...

    @overload
    @staticmethod
    def solve(equation: One, initial: Head) -> Stream: ...
    @overload
    @staticmethod
    def solve(equation: Coupled, initial: Sequence[Head]) -> tuple[Stream, ...]: ...
# fmt: on
