"""Algorithms on blocks, each written once for every ring. The tuning is here."""

from fps.kernels import rational_block
from fps.kernels.rings import algebraic, modular, symbolic

__all__ = ["algebraic", "modular", "rational_block", "symbolic"]
