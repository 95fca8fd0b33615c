"""Exact analysis of finite and infinite Leslie population models.

The names in `__all__`, with their public methods and attributes, and the command line are the
whole public interface.
"""

from leslie.crosscheck import check
from leslie.errors import LeslieError, ModelError, UndefinedError
from leslie.files import read
from leslie.models import InfiniteLeslie, Leslie, MatrixModel, MultisiteLeslie
from leslie.plots import plot

__all__ = [
    "InfiniteLeslie",
    "Leslie",
    "LeslieError",
    "MatrixModel",
    "ModelError",
    "MultisiteLeslie",
    "UndefinedError",
    "check",
    "plot",
    "read",
]
