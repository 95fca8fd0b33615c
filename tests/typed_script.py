"""A user's script, for test_typed_script.py to check with `mypy --strict` and then to run.

Each `type: ignore` names an error that must be reported, since strict mode refuses an idle one.
"""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

from typing_extensions import assert_type

import fps
from fps import O, PowerSeries, RationalSeries, Series, Stream, Verdict, exp, sqrt, to_decimal, z
from fps.toolkit import Scalar
from leslie import InfiniteLeslie, Leslie, MatrixModel, MultisiteLeslie, check, read

closed, stream, cut = 1 / (1 - z - z**2), exp(z), z + O(z**5)
herd = Leslie([0, "3/2", Fraction(2)], [Decimal("0.6"), sqrt(2) / 2])
endless = InfiniteLeslie(lambda i: Fraction(1, i), "1/2", tail=lambda n: (1, "1/2"))
whale = read(Path(__file__).parents[1] / "docs/examples/killer_whale.csv", births="first-row")
sites = MultisiteLeslie([[[1]], [[2]]], [[["1/2"]]])
endless_sites = MultisiteLeslie(lambda age: [[1]], lambda age: [["1/2"]])


def operators_follow_the_table_of_kinds() -> None:
    assert_type(closed, RationalSeries)
    assert_type(closed[3] * closed - Fraction(1, 2), RationalSeries)
    assert_type(-closed / closed[3], RationalSeries)
    assert_type(closed * stream, Stream)
    assert_type(2 - stream / closed, Stream)
    assert_type(stream + cut, Series)
    assert_type(cut * closed, Series)
    assert_type(cut * cut, Series)
    assert_type(stream ** Fraction(1, 3), Stream)
    assert_type(closed(2 * z), RationalSeries)
    assert_type(closed(z * stream), Stream)
    assert_type(stream(cut), Series)
    assert_type(closed("1/3"), Scalar)
    assert_type(stream[3], Scalar)
    assert_type(stream[:3], list[Scalar])


def methods_and_functions_keep_the_kind() -> None:
    assert_type(closed.derivative(), RationalSeries)
    assert_type(closed.hadamard(closed), RationalSeries)
    assert_type(closed.truncate(4), Series)
    assert_type(stream.inverse(), Stream)
    assert_type(cut.reversion(), Series)
    assert_type(stream, Stream)
    assert_type(fps.sin(cut), Series)
    assert_type(exp(1), Scalar)
    assert_type(Stream.fixpoint(lambda c: 1 + z * c * c), Stream)
    assert_type(Stream.fixpoint(lambda a, b: (1 + z * b, z * a))[1], Stream)
    assert_type(Stream.solve(lambda f: f * f - 1 - z, [1]), Stream)
    assert_type(fps.subs(closed, t=1), RationalSeries)
    assert_type(fps.exact([0.5]), list[Scalar])
    assert_type(fps.pade(stream, 2, 2), RationalSeries)
    assert_type(fps.guess(closed[:8]), RationalSeries | None)
    assert_type(fps.verify(closed, stream), Verdict)
    assert_type(fps.prove(stream * exp(-z), 1), Verdict)
    assert_type(to_decimal(exp(1), 5), Decimal)
    assert_type(fps.to_fraction(closed[9]), Fraction)
    assert_type(fps.compare(1, 0.999).digits, int)


def finite_models_give_closed_forms() -> None:
    assert_type(herd.kneading_invariant(), RationalSeries)
    assert_type(herd.unfold().truncate(2), Leslie)
    assert_type(whale.kneading_determinant(), RationalSeries)
    assert_type(whale.total_population([1, 0, 0, 0]), RationalSeries)
    assert_type(whale.classes, int)
    assert_type(whale.fundamental_matrix(), list[list[Scalar]])
    assert_type(MatrixModel([[1, 2], [2, 1]]).kneading_invariant()[0][0], RationalSeries)
    assert_type(sites.generating_function(1, 2), RationalSeries)
    assert_type(sites.eigenvalues(), list[Scalar])
    assert_type(herd.periodic_limit([1, 0, 0]).period, int)


def every_model_answers_the_same_questions() -> None:
    assert_type(endless.generating_function(1, 1), PowerSeries)
    assert_type(endless_sites.kneading_invariant()[0][0], PowerSeries)
    assert_type(endless.growth_rate() / whale.generation_time("R0"), Scalar)
    assert_type(whale.growth_rate() > 1, bool)
    assert_type(whale.life_expectancy([1, "1/2", 0, 0]), Scalar)
    assert_type(endless.stable_distribution(classes=2), list[Scalar])
    assert_type(herd.trajectory([1, 0, 0], 2), Iterator[list[Scalar]])
    assert_type(check(whale, growth_rate=1.0254)["growth_rate"].passed, bool)


MISTAKES = [
    lambda: z + 0.5,  # type: ignore[operator]
    lambda: 0.5 * stream,  # type: ignore[operator]
    lambda: (1 + z) ** 0.5,  # type: ignore[operator]
    lambda: exp(0.5),  # type: ignore[call-overload]
    lambda: Series([1, 0.5]),  # type: ignore[list-item]
    lambda: stream[1.0],  # type: ignore[call-overload]
    lambda: closed.derivitive(),  # type: ignore[attr-defined]
    lambda: (closed * stream).denominator,  # type: ignore[attr-defined]
    lambda: closed.prec,  # type: ignore[attr-defined]
    lambda: Leslie([0, 1.5], [1]),  # type: ignore[list-item]
    lambda: InfiniteLeslie(1, 0.5),  # type: ignore[arg-type]
    lambda: herd.project([1, 0, 0], 2.0),  # type: ignore[arg-type]
    lambda: whale.growthrate(),  # type: ignore[attr-defined]
    lambda: whale.generation_time("r0"),  # type: ignore[arg-type]
    lambda: endless.matrix(),  # type: ignore[attr-defined]
    lambda: endless_sites.eigenvalues(),  # type: ignore[attr-defined]
    lambda: read("table.csv", birth="first-row"),  # type: ignore[call-arg]
    lambda: check([[1]], growth_rate=1),  # type: ignore[arg-type]
]
