"""Abstract classes that stay quick to test for, and signatures that several functions share."""

from abc import ABCMeta
from collections.abc import Callable
from typing import TypeVar, cast

Signature = TypeVar("Signature")


class Abstract(ABCMeta):
    """`ABCMeta` without virtual subclasses, whose lookup would slow every `isinstance`."""

    __instancecheck__ = type.__instancecheck__
    __subclasscheck__ = type.__subclasscheck__


def typed_as(model: Signature) -> Callable[[Callable[..., object]], Signature]:
    """Give a function the overloads of `model`, so that a table of them is written once.

    A method must annotate its `self`, or mypy ignores the kind of `self` once it is cached.
    """
    return lambda function: cast("Signature", function)
