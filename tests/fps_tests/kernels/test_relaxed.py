"""Relaxed products against plain sums."""

import random

import pytest
from gmpy2 import mpq

from fps import Residue
from fps.kernels.relaxed import RelaxedProduct

NUMBERS = {
    "integers": lambda rng, n: mpq(rng.randint(-9, 9)),
    "fractions": lambda rng, n: mpq(rng.randint(-9, 9), rng.randint(1, 4)),
    "a late fraction": lambda rng, n: mpq(rng.randint(1, 9), 11 if n == 70 else 1),
    "growing": lambda rng, n: mpq(rng.randint(-9, 9) << 24 * n),
    "large in the middle": lambda rng, n: mpq(rng.randint(-9, 9) << 2000 * (40 < n < 110)),
    "residues": lambda rng, n: Residue(rng.randint(-9, 9), 12),
}


@pytest.mark.parametrize("kind", NUMBERS)
@pytest.mark.parametrize("square", [False, True])
@pytest.mark.parametrize("shuffled", [False, True])
def test_a_term_needs_no_later_ones(kind, square, shuffled):
    rng = random.Random(5)
    a = [NUMBERS[kind](rng, n) for n in range(150)]
    b, order = (a if square else a[::-1]), list(range(150))
    if shuffled:
        rng.shuffle(order)
    left = []
    right = left if square else []
    product = RelaxedProduct(left, 0, right, 0)
    for n in order:
        left[: n + 1], right[: n + 1] = a[: n + 1], b[: n + 1]
        assert product.term(n) == sum(a[k] * b[n - k] for k in range(n + 1))
