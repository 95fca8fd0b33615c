"""Evaluation that is not bound by Python's recursion limit.

Nodes call each other directly. A call that would be too deep is made first from the top, and the
work that waited for it is then started again, which its caches make cheap.
"""

import sys
from collections.abc import Callable
from typing import TypeVar, cast

from fps.support.errors import LimitError

T = TypeVar("T")
# An entry for each call under way: `None`, or a mark, as of an unknown's term. The first entry is a
# dictionary of the marks of the work that waits, and the outcomes of the calls that it waited for.
Trail = tuple[object, ...]
Call = tuple[Callable[..., object], tuple[object, ...], tuple[object, ...]]  # and its marks

MAX_DEPTH = 80
TOP: Trail = ({},)
STEP: Trail = (None,)


class _TooDeep(BaseException):
    """Carries a call to the top. It never passes through a user's function."""


def postponed(method: Callable[..., T], arguments: tuple[int, ...], trail: Trail) -> T:
    """Return the outcome of a call that is too deep to be made from here."""
    known, call = cast("dict[Call, T]", trail[0]), (method, arguments, (*filter(None, trail[1:]),))
    if call not in known:
        raise _TooDeep(call)
    if isinstance(known[call], Exception):
        raise cast("Exception", known[call])
    return known[call]


def is_marked(mark: object, trail: Trail) -> bool:
    """Say whether a call under way, or one that waits for it, has left this mark."""
    return mark in trail or mark in trail[0]  # type: ignore[operator]


def is_stack_half_full() -> bool:
    try:
        return bool(sys._getframe(sys.getrecursionlimit() // 2))
    except ValueError:
        return False


def run(task: Callable[..., T], *arguments: object) -> T:
    """Return task(*arguments, trail), at any depth."""
    try:
        try:
            return task(*arguments, TOP)
        except _TooDeep:
            pass
        return cast("T", _by_stages((task, arguments, ())))
    except RecursionError as error:
        raise LimitError(
            "Functions that read streams are nested too deeply for Python. Read the inner streams "
            "or the earlier terms first, or use arithmetic on streams, which has no such limit."
        ) from error


def _by_stages(call: Call) -> object:
    stack: list[tuple[Call, dict[object, object]]] = [(call, {})]
    try:
        while True:
            call, known = stack[-1]
            try:
                outcome = call[0](*call[1], (known,))
            except _TooDeep as deep:
                marks = [mark for waiting, _ in stack for mark in waiting[2]]
                stack.append((deep.args[0], dict.fromkeys([*marks, *deep.args[0][2]])))
                continue
            except Exception as error:
                if len(stack) == 1:
                    raise
                stack[-2][1][call] = error
            else:
                if len(stack) == 1:
                    return outcome
                stack[-2][1][call] = outcome
            stack.pop()[1].clear()
    finally:
        for _, known in stack:  # an error's frames refer to the dictionary that holds it
            known.clear()
