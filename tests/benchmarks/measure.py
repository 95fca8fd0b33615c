"""Timing one entry in a process of its own, so that nothing is shared, peak memory included."""

import gc
import multiprocessing
import resource
import sys
import time
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

REPEAT_SECONDS, MAX_REPEATS = 1, 100


@dataclass
class Result:
    seconds: float | None  # None if there is no figure, and then `note` says why
    megabytes: float = 0
    answer: list | None = None
    note: str = ""


def plain(value):
    """Return any tool's number as a pair of ints, with 1009, 1009², ... for its irrationals."""
    kind = type(value).__name__
    if value is None:
        return None
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        value = (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    elif kind in ("Residue", "nmod"):
        value = int(value)
    elif kind == "Gen" and value.type() in ("t_COMPLEX", "t_QUAD"):
        value = value.real() + 1009 * value.imag()
    elif kind == "Gen" and value.type() == "t_POL":
        value = value.subst(value.variable(), 1009)
    elif kind.startswith("Polynomial"):
        value = value(1009)
    elif kind in ("AlgebraicNumber", "Symbolic", "PolyElement"):
        import sympy

        expression = value.as_expr() if hasattr(value, "as_expr") else sympy.sympify(value)
        names = sorted(expression.free_symbols, key=str)
        points = {name: 1009**k for k, name in enumerate(names, 1)}
        value = expression.expand().xreplace(points | {sympy.I: 1009, sympy.sqrt(2): 1009})
    if isinstance(value, Decimal):
        return value.as_integer_ratio()
    parts = value.numerator, value.denominator
    return tuple(int(part() if callable(part) else part) for part in parts)


def _run(entry, arguments, pipe):
    try:
        times, deadline = [], time.perf_counter() + REPEAT_SECONDS
        while not times or (len(times) < MAX_REPEATS and time.perf_counter() < deadline):
            work, answer = entry(*arguments), None
            gc.collect()
            start = time.perf_counter()
            answer = work()
            times.append(time.perf_counter() - start)
        pipe.send(Result(min(times), _peak_megabytes(), [plain(value) for value in answer]))
    except (ImportError, FileNotFoundError):
        pipe.send(Result(None, note="missing"))


def _peak_megabytes():
    try:  # on Linux, ru_maxrss would include the parent's peak
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if "VmHWM" in line) / 1000
    except FileNotFoundError:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak / (1e6 if sys.platform == "darwin" else 1000)


def measure(entry, *arguments, patience):
    """Return the best time of a second of repeats, each on fresh inputs."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(entry, arguments, sender))
    process.start()
    sender.close()
    try:
        return (
            receiver.recv() if receiver.poll(patience) else Result(None, note=f"over {patience} s")
        )
    except EOFError:
        return Result(None, note="failed")
    finally:
        process.kill()
        process.join()
