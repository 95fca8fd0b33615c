"""Linear equations over any field of coefficients, solved as they come."""

from collections.abc import Hashable
from typing import Generic, TypeVar

from fps.scalars.number import Scalar, size
from fps.scalars.rational import ZERO

Name = TypeVar("Name", bound=Hashable)


class Elimination(Generic[Name]):
    """A system in reduced form: each solved variable is a number plus multiples of free ones."""

    def __init__(self) -> None:
        self._solved: dict[Name, tuple[Scalar, dict[Name, Scalar]]] = {}

    def add(self, row: dict[Name, Scalar], constant: Scalar) -> bool:
        """Add the equation constant + the sum of row[x] * x = 0; say whether it can hold."""
        constant, row = self._reduced(constant, row)
        if not row:
            return not constant
        name, pivot = row.popitem()
        self._solved[name] = -constant / pivot, {x: -c / pivot for x, c in row.items()}
        for other, (value, rest) in self._solved.items():
            if name in rest:
                self._solved[other] = self._reduced(value, rest)
        return True

    def value(self, name: Name) -> Scalar | None:
        """Return the value of a variable, or `None` if the equations leave it open."""
        value, rest = self._solved.get(name, (None, {}))
        return None if rest else value

    def bits(self) -> int:
        return sum(
            size(c) for value, rest in self._solved.values() for c in (value, *rest.values())
        )

    def _reduced(
        self, constant: Scalar, row: dict[Name, Scalar]
    ) -> tuple[Scalar, dict[Name, Scalar]]:
        free = {x: c for x, c in row.items() if x not in self._solved}
        for name, factor in row.items():
            if factor and name in self._solved:
                value, rest = self._solved[name]
                constant = constant + factor * value
                for x, c in rest.items():
                    free[x] = free.get(x, ZERO) + factor * c
        return constant, {x: c for x, c in free.items() if c}
