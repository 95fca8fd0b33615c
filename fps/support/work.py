"""The work that a proof may do, counted in operations on terms. Outside a proof it is free."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fps.support.errors import UndecidedError

STEP = 100  # a step in Python takes about as long as this many of FLINT's on a term

_accounts: ContextVar[tuple[list[int], ...]] = ContextVar("accounts", default=())


class TooLargeError(UndecidedError):
    """This attempt is too large. Another, or the same with more work, may succeed."""


@contextmanager
def allowance(units: int) -> Iterator[None]:
    """Bound the work inside a `with` block, which also counts against any bound around it."""
    token = _accounts.set((*_accounts.get(), [units]))
    try:
        yield
    finally:
        _accounts.reset(token)


def spend(units: int) -> None:
    """Pay for work that is about to be done."""
    if not (accounts := _accounts.get()):
        return
    if any(account[0] < units for account in accounts):
        raise TooLargeError("it takes more work than fps.limits(work=...) allows")
    for account in accounts:
        account[0] -= units


def is_counting() -> bool:
    """Say whether a proof is under way."""
    return bool(_accounts.get())
