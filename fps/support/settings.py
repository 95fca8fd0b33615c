"""The settings of FLINT and gmpy2, borrowed for one call and always left as they were found."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import flint
import gmpy2

T = TypeVar("T")
_context: Any = flint.ctx

# Starting a worker costs 40 us; two threads first gain on results of about this many bits.
THREADS_MIN_BITS = 12_000_000
MAX_THREADS = 8


class Locks:
    """`outer` may be held while users' code runs; `inner` only ever around one FLINT call."""

    outer = threading.RLock()
    inner = threading.RLock()


def _renew_locks() -> None:
    Locks.outer, Locks.inner = threading.RLock(), threading.RLock()


if hasattr(os, "register_at_fork"):
    # A child forked while FLINT's workers exist would wait for them for ever.
    os.register_at_fork(
        before=lambda: Locks.inner.acquire(),
        after_in_parent=lambda: Locks.inner.release(),
        after_in_child=_renew_locks,
    )


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MAX_THREADS)


def _borrow(name: str, value: int, work: Callable[[], T]) -> T:
    # A plain call, since Ctrl-C can strike between the halves of a context manager.
    old = getattr(_context, name)
    try:
        setattr(_context, name, value)
        return work()
    finally:
        setattr(_context, name, old)


def with_threads(bits: int, work: Callable[[], T]) -> T:
    """Run `work` on all usable cores if its result, of about `bits` bits, is large."""
    if bits < THREADS_MIN_BITS:
        return work()
    with Locks.inner:
        return _borrow("threads", _cores(), work)


def integer_products(left: tuple[Any, Any], right: tuple[Any, Any]) -> tuple[Any, Any]:
    """Multiply two pairs of huge `mpz` entry by entry, on two cores if there are as many."""
    multiply, second = gmpy2.context(allow_release_gil=True).mul, []
    worker = threading.Thread(target=lambda: second.append(multiply(left[1], right[1])))
    if _cores() > 1:
        with suppress(RuntimeError):  # the system has no thread to spare
            worker.start()
    first = multiply(left[0], right[0])
    if worker.ident is not None:
        worker.join()
    return first, second[0] if second else multiply(left[1], right[1])


def with_cap(length: int, work: Callable[[], T]) -> T:
    """Run `work` with FLINT's series cut at `length` terms."""
    with Locks.inner:
        return _borrow("cap", length, work)


def with_precision(bits: int, work: Callable[[], T]) -> T:
    """Run `work` with ball arithmetic at `bits` bits."""
    with Locks.outer:
        return _borrow("prec", bits, work)
