"""The table of kinds as overloads: which kind of series each operation gives a type checker."""

# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, SupportsIndex, TypeVar, overload

if TYPE_CHECKING:
    from fps.scalars.number import NumberLike, Scalar
    from fps.series import PowerSeries, RationalSeries, Series, Stream

Kind = TypeVar("Kind", bound="PowerSeries")


class Coupled(Protocol):
    """Equations in two or more unknowns."""

    def __call__(self, f: Stream, g: Stream, /, *more: Any, **keywords: Any) -> object: ...


# fmt: off
class Table(Protocol):
    @overload
    @staticmethod
    def arithmetic(f: Kind, g: NumberLike | RationalSeries, /) -> Kind: ...
    @overload
    @staticmethod
    def arithmetic(f: Series, g: PowerSeries, /) -> Series: ...
    @overload
    @staticmethod
    def arithmetic(f: PowerSeries, g: Series, /) -> Series: ...
    @overload
    @staticmethod
    def arithmetic(f: RationalSeries | Stream, g: Stream, /) -> Stream: ...
    @overload
    @staticmethod
    def arithmetic(f: PowerSeries, g: PowerSeries, /) -> PowerSeries: ...

    @overload
    @staticmethod
    def call(f: PowerSeries, /, g: NumberLike) -> Scalar: ...
    @overload
    @staticmethod
    def call(f: Kind, /, g: RationalSeries) -> Kind: ...
    @overload
    @staticmethod
    def call(f: Series, /, g: PowerSeries) -> Series: ...
    @overload
    @staticmethod
    def call(f: PowerSeries, /, g: Series) -> Series: ...
    @overload
    @staticmethod
    def call(f: RationalSeries | Stream, /, g: Stream) -> Stream: ...
    @overload
    @staticmethod
    def call(f: PowerSeries, /, g: PowerSeries) -> PowerSeries: ...

    @overload
    @staticmethod
    def hadamard(f: Kind, /, g: NumberLike | RationalSeries) -> Kind: ...
    @overload
    @staticmethod
    def hadamard(f: Series, /, g: PowerSeries) -> Series: ...
    @overload
    @staticmethod
    def hadamard(f: PowerSeries, /, g: Series) -> Series: ...
    @overload
    @staticmethod
    def hadamard(f: RationalSeries | Stream, /, g: Stream) -> Stream: ...
    @overload
    @staticmethod
    def hadamard(f: PowerSeries, /, g: PowerSeries) -> PowerSeries: ...

    @overload
    @staticmethod
    def power(f: Kind, e: SupportsIndex, /) -> Kind: ...
    @overload
    @staticmethod
    def power(f: Series, e: NumberLike | PowerSeries, /) -> Series: ...
    @overload
    @staticmethod
    def power(f: PowerSeries, e: Series, /) -> Series: ...
    @overload
    @staticmethod
    def power(f: Stream, e: NumberLike | RationalSeries | Stream, /) -> Stream: ...
    @overload
    @staticmethod
    def power(
        f: RationalSeries, e: NumberLike | RationalSeries | Stream, /
    ) -> RationalSeries | Stream: ...
    @overload
    @staticmethod
    def power(f: PowerSeries, e: NumberLike | PowerSeries, /) -> PowerSeries: ...

    @overload
    @staticmethod
    def transform(f: Series, /) -> Series: ...
    @overload
    @staticmethod
    def transform(f: Stream, /) -> Stream: ...
    @overload
    @staticmethod
    def transform(f: RationalSeries, /) -> RationalSeries | Stream: ...
    @overload
    @staticmethod
    def transform(f: PowerSeries, /) -> PowerSeries: ...

    @overload
    @staticmethod
    def function(x: NumberLike) -> Scalar: ...
    @overload
    @staticmethod
    def function(x: Series) -> Series: ...
    @overload
    @staticmethod
    def function(x: RationalSeries | Stream) -> Stream: ...
    @overload
    @staticmethod
    def function(x: PowerSeries) -> PowerSeries: ...
# fmt: on
