"""Faults that a release once had, each with others of its kind."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import factorial, nextafter
from pathlib import Path

import flint
import pytest
import sympy

from fps import (
    I,
    NonProductiveError,
    O,
    Series,
    Stream,
    cos,
    exact,
    exp,
    from_sympy,
    root,
    sin,
    sqrt,
    symbols,
    z,
)


def run(script):
    return subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
        cwd=Path(__file__).parents[2],
    ).stdout


SHORT_AND_HUGE = """
import resource
from fps import *
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
tiny, ones = exact("1e-8000000"), RationalSeries([1] * 1000)
for work in (
    lambda: ones + tiny,
    lambda: tiny * z - ones,
    lambda: ones * (1 + tiny * z),
    lambda: (ones.truncate(1000) + tiny) ** 2,
):
    try:
        work()
    except LimitError:
        print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_a_short_operand_is_sized_too():
    assert run(SHORT_AND_HUGE).split() == ["refused"] * 4


INTERRUPTS = """
import random, signal
from fps import *
signal.signal(signal.SIGALRM, signal.default_int_handler)
rng, seen = random.Random(1), set()
t = symbols("t")
works = [
    lambda: (1 / (1 - z / 3 - z**2 / 7))[:600],
    lambda: (1 / (1 - sqrt(2) * z / 3 - z**2))[:300],
    lambda: (1 / (1 - t * z - z**2))[:60],
    lambda: (1 / (1 - z - z**2) % 1009)[:3000],
    lambda: exp(z + z**2 + O(z**200))[:],
    lambda: prove(tan(z).derivative(), 1 / cos(z) ** 2),
]
for work in works:
    work()
for work in works * 60:
    try:
        signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-4, 3e-3), 0.1)
        try:
            while True:
                work()
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except BaseException as error:
        seen.add(type(error).__name__)
print(*seen)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer signal")
def test_a_real_interrupt_keeps_its_kind():
    assert run(INTERRUPTS).split() == ["KeyboardInterrupt"]


def test_a_worker_thread_leaves_flints_threads_alone():
    before, f = flint.ctx.threads, Series([2**1000] * 4000)
    try:
        flint.ctx.threads = 4
        with ThreadPoolExecutor(1) as pool:
            assert pool.submit(lambda: (f * f)[3999]).result() == 4000 * 2**2000
        assert flint.ctx.threads == 4
    finally:
        flint.ctx.threads = before


def test_advice_on_a_float_gives_a_decimal_only_if_it_is_short():
    with pytest.raises(TypeError, match=r"1/6|Fraction") as caught:
        Stream(lambda n: 1 / factorial(n + 3))[0]
    assert '"0.1666' not in str(caught.value)
    with pytest.raises(TypeError, match=r'"0\.25"'):
        z + 0.25


def test_advice_leads_to_the_answer():
    with pytest.raises(NonProductiveError, match="solve"):
        Stream.fixpoint(lambda f: f / 2 + 1 + z)[0]
    assert Stream.solve(lambda f: f / 2 + 1 + z - f, [])[:4] == [2, 2, 0, 0]
    x = sympy.Symbol("x")
    for expression in (sympy.exp(x), sympy.sqrt(1 + x), sympy.exp(x).series(x, 0, 3)):
        with pytest.raises(ValueError, match="variable=x"):
            from_sympy(expression)
        assert from_sympy(expression, variable=x)[0] == 1


@pytest.mark.parametrize("base", [z, exp(z), 1 + O(z), symbols("a"), sqrt(2)], ids=repr)
def test_a_caret_is_answered_with_the_power_operator(base):
    with pytest.raises(TypeError, match=r"\*\*"):
        base ^ 2


@pytest.mark.parametrize("sign", [1, -1])
def test_a_real_number_of_a_complex_field_has_an_order(sign):
    x = (sqrt(2) + I) - I + sign * exact("1e-300") * sqrt(5)
    assert x > 0
    assert (x > sqrt(2)) == (sign > 0)


def test_different_symbols_have_different_latex():
    names = "_ __ a a_ a__ _a a1 a_1 a01 a_01 a1_ a_b ab alpha alpha_ alpha1 alpha_1".split()
    texts = {symbols(name)._repr_latex_() for name in names}
    assert len(texts) == len(names)
    assert all(text.strip("$ ") for text in texts)


@pytest.mark.parametrize("small", [exp(-100), exact("1e-60") * root(2, 3)], ids=["ball", "root"])
def test_a_float_is_rounded_once(small):
    tie = 1 + Fraction(1, 2**53)
    assert float(tie + small) == nextafter(1, 2)
    assert float(tie - small) == 1


def test_a_divisor_that_is_provably_zero():
    with pytest.raises(ZeroDivisionError):
        (1 / (sin(z) ** 2 + cos(z) ** 2 - 1))[0]
