import subprocess
import sys
from pathlib import Path

import mpmath
import pytest

SCRIPT = Path(__file__).parents[1] / "docs" / "examples" / "sweep.py"


@pytest.mark.parametrize("options", [[], ["--dask"]])
def test_the_sweep_finds_the_one_stationary_model(options):
    # R0 = 10s/3 for first-year survival s, which is 1 at s = 0.3; at s = 1, λ^3 = λ + 7/3.
    fastest = mpmath.findroot(lambda x: 3 * x**3 - 3 * x - 7, 1.5)
    done = subprocess.run(
        [sys.executable, SCRIPT, *options], capture_output=True, text=True, timeout=600
    )
    expected = ["decline: 299", "stationary: 1", "grow: 700", f"fastest: {float(fastest):.12f}"]
    assert done.stdout.splitlines() == expected, done.stderr
