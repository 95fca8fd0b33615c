"""Pickles as plain, versioned data.

Every pickle names `restore` in this module, so neither may ever move. A class states its data in
`_state()` and rebuilds itself in `_from_state()`; a change to that data raises `FORMAT` and adds a
migration to `restore`.
"""

from collections.abc import Callable
from typing import Any, ClassVar

from gmpy2 import mpq, mpz

from fps.support.errors import DomainError

FORMAT = 1
_RATIONAL = "rational"


class Stored:
    """The base of immutable values that pickle, under the name given as `stored_as=`."""

    __slots__ = ()
    _kinds: ClassVar[dict[str, Any]] = {}
    _stored_as: ClassVar[str]

    def __init_subclass__(cls, stored_as: str | None = None) -> None:
        if stored_as is not None:
            cls._stored_as = stored_as
            Stored._kinds[stored_as] = cls

    def _state(self) -> list[Any]:
        raise NotImplementedError

    @classmethod
    def _from_state(cls, *state: Any) -> Any:
        return cls(*state)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return restore, (FORMAT, self._stored_as, _plain(self._state()))

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, memo: Any) -> Any:
        return self


def restore(version: int, kind: str, state: list[Any]) -> Any:
    """Rebuild a stored value. A kind "package.Name" belongs to that package."""
    if version > FORMAT:
        raise DomainError(
            f"This pickle has format {version}, and this release reads up to {FORMAT}. "
            "Upgrade leslie-fps."
        )
    __import__(kind.partition(".")[0])
    return Stored._kinds[kind]._from_state(*_live(state))


def _plain(value: Any) -> Any:
    # Hexadecimal text is free of gmpy2's own format and of Python's limit on digits.
    if isinstance(value, mpq):
        return (_RATIONAL, value.numerator.digits(16), value.denominator.digits(16))
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value


def _live(value: Any) -> Any:
    if isinstance(value, tuple):
        return mpq(mpz(value[1], 16), mpz(value[2], 16))
    if isinstance(value, list):
        return [_live(item) for item in value]
    return value
