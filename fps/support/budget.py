"""The limits on one operation.

FLINT and GMP abort the process when memory runs out, so every size is estimated beforehand.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fps.support.errors import LimitError, whole
from fps.support.text import brief

_memory = ContextVar("memory", default=2 << 30)
_search = ContextVar("search", default=10_000)

BYTES_PER_NUMBER = 96  # an mpq object, its two smallest limbs and a list slot
WORKSPACE = 8  # an FFT product needs about this many times the size of its result


@contextmanager
def limits(memory: int | None = None, search: int | None = None) -> Iterator[None]:
    """Change, inside a `with` block and for this thread, what one operation may use.

    `memory` is its estimated size in bytes (default 2 GiB). `search` is how many terms of a
    stream are read in search of the first nonzero one (default 10,000).
    """
    new_memory = _memory.get() if memory is None else whole(memory, "memory", 1)
    new_search = _search.get() if search is None else whole(search, "search", 1)
    old_memory, old_search = _memory.set(new_memory), _search.set(new_search)
    try:
        yield
    finally:
        _memory.reset(old_memory)
        _search.reset(old_search)


def search_limit() -> int:
    return _search.get()


def memory_limit() -> int:
    return _memory.get()


def size_of(count: int, bits: int, workspace: int = 1) -> int:
    """Estimate the bytes of `count` numbers of `bits` bits each."""
    return count * (BYTES_PER_NUMBER + workspace * bits // 8)


def reserve(count: int, bits: int, what: str, workspace: int = 1) -> None:
    """Raise `LimitError` unless `count` numbers of `bits` bits each fit the memory limit."""
    size = size_of(count, bits, workspace)
    if size > _memory.get():
        raise LimitError(
            f"{what} would need about {_amount(size)}, and the limit is {_amount(_memory.get())}. "
            "Ask for less, or raise the limit with fps.limits(memory=...)."
        )


def forecast(earlier: int, bits: int, done: int, total: int) -> int:
    """Estimate the bits of term `total`, from those of term `done` and of term `done // 2`.

    Sizes grow either like the logarithm of the index or at least in proportion to it; only
    the second kind is extrapolated.
    """
    if bits > 256 and 2 * bits >= 3 * earlier:
        return bits * total // max(done, 1)
    return bits


def _amount(size: int) -> str:
    for shift, unit in ((30, "GiB"), (20, "MiB"), (10, "KiB")):
        if size >> shift:
            units, tenths = divmod(-(-10 * size >> shift), 10)  # rounded up
            return f"{units}.{tenths} {unit}" if tenths and units < 10 else f"{brief(units)} {unit}"
    return f"{size} bytes"
