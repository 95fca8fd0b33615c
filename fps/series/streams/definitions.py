"""Nodes that users define: solutions of equations, and infinite sums."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from fps.scalars.number import Scalar
from fps.scalars.rational import ZERO
from fps.series.streams.engine import Busy, Node, Task, fetch, floor_of, head_of, run
from fps.series.streams.nodes import UNIT, Deferred, Recursive, UnfinishedError
from fps.support.budget import reserve
from fps.support.errors import DomainError
from fps.support.text import brief
from fps.support.threads import Users


def solve(
    equations: Callable[[Sequence[Node]], Sequence[Node]], initial: Sequence[list[Scalar]]
) -> list[Node]:
    """Return the power series with unknowns = equations(unknowns) and these leading terms."""
    unknowns = [Recursive() for _ in initial]
    for unknown, head in zip(unknowns, initial, strict=True):
        unknown.store(0, head)
    rules = equations(unknowns)
    for unknown, rule in zip(unknowns, rules, strict=True):
        unknown.rule = rule

    def checked(solution: Node) -> Task[Node]:
        for rule, head in zip(rules, initial, strict=True):
            if any((yield from head_of(rule, 0))):
                raise DomainError(
                    "The equation gives negative powers of z, and fixpoint finds power series."
                )
            for n, given in enumerate(head):
                [value] = yield from fetch(rule, n, n + 1)
                if value != given:
                    raise DomainError(
                        f"initial gives coefficient {n} as {brief(given)}, but the equation then "
                        f"makes it {brief(value)}."
                    )
        return solution

    solutions = [Deferred(partial(checked, unknown), UNIT) for unknown in unknowns]
    if any(initial):
        with suppress(UnfinishedError):  # inside another equation, the check waits for a read
            run(solutions[0].target())
    return list(solutions)


class Summation(Node):
    """The sum of term(k) over k >= first, where term(k) vanishes below z^k."""

    def __init__(self, term: Callable[[int], Node], first: int, name: str) -> None:
        super().__init__(min(first, 0))
        self._term, self._first, self._name = term, first, name
        self._terms: dict[int, Node] = {}
        self._checked: set[int] = set()

    def produce(self, low: int, high: int, busy: Busy) -> Task[list[Scalar]]:
        reserve(
            max(high - self._first, 0) * (high - low + 64) // 2, 0, "This many terms of the sum"
        )
        total = [ZERO] * (high - low)
        for k in range(self._first, high):
            if k not in self._checked:
                yield from self._check(k)
            node = self._terms[k]
            if (start := max(low, k, node.floor)) < high:
                for n, value in enumerate((yield from fetch(node, start, high)), start - low):
                    if value:
                        total[n] += value
        return total

    def _check(self, k: int) -> Task[None]:
        with Users.turn:
            if k not in self._terms:
                self._terms[k] = self._term(k)
        node = self._terms[k]
        low = min((yield from floor_of(node)), k)
        for n, value in enumerate((yield from fetch(node, low, k)), low):
            if value:
                raise DomainError(
                    f"{self._name.format(k)} must vanish below z^{k}, but has a term in z^{n}. "
                    "Otherwise a coefficient could depend on infinitely many of them."
                )
        self._checked.add(k)
