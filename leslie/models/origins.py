"""An enclosure from a model holds code, so it pickles as the public call that returned it."""

from typing import TypeVar, cast

from fps import Enclosure
from leslie.periodic import PeriodicLimit

Answer = TypeVar("Answer")


def recorded(answer: Answer, model: object, method: str, *arguments: object) -> Answer:
    """Mark each enclosure in the answer of a call with that call, and with its place there."""

    def mark(value: object, place: tuple[int | str, ...]) -> object:
        if isinstance(value, PeriodicLimit):
            return type(value)(**{k: mark(x, (*place, k)) for k, x in vars(value).items()})  # type: ignore[arg-type]
        if isinstance(value, list):
            return [mark(item, (*place, k)) for k, item in enumerate(value)]
        if isinstance(value, Enclosure):
            return Enclosure("same", value, origin=(model, method, arguments, place))
        return value

    return cast("Answer", mark(answer, ()))
