"""The long run of an infinite model without a closed form: enclosures from ever later cuts."""

from collections.abc import Callable, Iterator
from functools import partial
from math import gcd
from typing import TypeAlias

from flint import arb

from fps import Enclosure, toolkit
from fps.toolkit import ONE, Scalar, cached, mpq, reals
from leslie.errors import UndefinedError
from leslie.growth.cuts import Cut, Discount
from leslie.growth.formulas import LongRun
from leslie.growth.lotka import HIGH, LOW
from leslie.inputs import is_zero
from leslie.kneading import Kneading
from leslie.schedules import Promise, Walk

Bound: TypeAlias = Callable[[Cut, Discount, int], arb | None]

CLASSES_WITHOUT_TAIL = 128
CLASSES_PER_BIT = 128  # so 8,192 classes for the first 64 bits
PATIENCE = 32  # times as many, if the bounds close in geometrically and will meet by then
FINENESS = 64  # gaps are measured in this many parts of a bit


class BoundedLongRun(LongRun):
    def __init__(self, model: Kneading, promise: Promise) -> None:
        super().__init__(model)
        self._promise = promise
        for i in range(1, promise.written + 2):
            promise.rates(i)  # every rate that was written out counts as read
        self._values: dict[int, Scalar] = {}
        self._survivorship: Walk[Scalar] = Walk(
            ONE, lambda k, alive: alive * promise.rates(k + 1)[1][0], toolkit.size
        )

    def _cut(self, bits: int, first: int = 1) -> Cut:
        return Cut(self._promise, bits, first)

    def _range(self, bits: int) -> tuple[int, int]:
        """Return how many classes to read first, and how many before giving up."""
        is_bounded = self._promise.is_given or not self._promise.is_needed
        return max(16, bits // 8), CLASSES_PER_BIT * bits if is_bounded else CLASSES_WITHOUT_TAIL

    def _lengths(self, bits: int, gaps: list[int]) -> Iterator[int]:
        """Yield doubling numbers of classes, while the caller adds to `gaps`."""
        n, most = self._range(bits)
        yield n
        while n < max(most, self._promise.written) or _will_close(gaps, n, PATIENCE * most):
            n *= 2
            yield n

    def _points(self, discount: Scalar, bits: int) -> tuple[Discount, Discount] | None:
        """Return a discount rounded down and up, unless this precision is too low for it."""
        if isinstance(discount, mpq):
            return discount, discount
        ball = reals.ball(discount, bits)
        if not ball.is_finite() or not ball > 0:
            return None
        return reals.with_precision(2 * bits, lambda: (ball.lower(), ball.upper()))

    def _enclose(self, what: str, bound: Bound, first: int = 1, discount: Scalar = ONE) -> Scalar:
        """Return the number that `bound` limits from each side, reading classes until they meet."""

        def compute(bits: int) -> arb:
            if (points := self._points(discount, bits)) is None:
                return arb("nan")
            cut, (least, most) = self._cut(bits, first), points
            gaps: list[int] = []

            def meeting() -> arb | None:
                # At one discount, since more classes cannot make up for its own uncertainty.
                if (high := bound(cut, most, HIGH)) is None:
                    return None
                if (low := bound(cut, most, LOW)) is None or not high.is_finite():
                    return None
                gap = (high - low) / high.max(arb(1)) * arb(2) ** (bits - 32 - bits // 32)
                if gap > 1:
                    gaps.append(reals.magnitude((gap**FINENESS).mid()))
                    return None
                return high.union(low if least is most else bound(cut, least, LOW) or arb(0))

            for n in self._lengths(bits, gaps):
                cut.read(n)
                if (ball := cut.precisely(meeting)) is not None:
                    return ball
            low, high = cut.precisely(lambda: (bound(cut, least, LOW), bound(cut, most, HIGH)))
            if low is None:
                raise UndefinedError(f"{what} diverges, or comes too close to it to be bounded.")
            proved = f"at least {_outward(low, LOW)}"
            if high is not None and high.is_finite():
                proved += f" and at most {_outward(high, HIGH)}"
            raise UndefinedError(
                f"{what} cannot be proved: {n} classes show only that it is {proved}. "
                + self._advice()
            )

        enclosure = Enclosure(compute)
        reals.ball(enclosure, 64)  # say now, not on first use, if there is no answer
        return enclosure

    def _advice(self) -> str:
        if self._promise.is_needed and not self._promise.is_given:
            return "Give tail=lambda n: (fertility, survival), bounds on the rates above class n."
        return (
            "The bounds meet in time only if survival in the tail is well below λ (for R0 and "
            "life expectancy, below 1); the Euler-Lotka equation may have no root."
        )

    @cached
    def _growth(self) -> Scalar:
        return self._find_growth()

    def _find_growth(self) -> Scalar:
        return self._enclose("λ", lambda cut, _, side: cut.growth(side))

    def growth_rate(self) -> Scalar:
        return self._growth

    def net_reproductive_rate(self) -> Scalar:
        return self._enclose("R0", Cut.renewal)

    def life_expectancy(self, j: int) -> Scalar:
        age, site = divmod(j - 1, self._promise.sites)
        return self._enclose("Life expectancy", partial(Cut.survivors, site=site), age + 1)

    def squared_lifespan(self, j: int) -> Scalar:
        age, site = divmod(j - 1, self._promise.sites)
        bound = partial(Cut.squared_lifespan, site=site)
        return self._enclose("The variance of lifespan", bound, age + 1)

    def birth_ages(self) -> Scalar:
        self._require_one_site()
        return self._enclose("The cohort's generation time", Cut.mean_age)

    def _require_one_site(self) -> None:
        if self._promise.sites > 1:
            raise UndefinedError(
                "An infinite model of several sites gives λ, R0 and lifespans only. "
                "For the rest, give finitely many age classes as lists."
            )

    def _outgrows_the_old(self) -> bool:
        growth, cut = reals.ball(self._growth, 64), self._cut(64)
        for n in self._lengths(64, []):
            cut.read(n)
            if (old := cut.precisely(partial(cut.lasting, HIGH))) is not None and old < growth:
                return True
        return False

    @cached
    def _discount(self) -> Scalar:
        """1/λ, where λ is proved to be the Euler-Lotka root of a single site."""
        self._require_one_site()
        if not self._outgrows_the_old():
            raise UndefinedError("λ is not above the survival of the old, so w cannot be summed.")
        return 1 / self._growth

    def right(self, i: int) -> Scalar:
        return self._discount ** (i - 1) * self._survivorship[i - 1]

    def left(self, i: int) -> Scalar:
        if i not in self._values:
            x = self._discount
            self._values[i] = x**0 if i == 1 else self._enclose("v", Cut.renewal, i, x)
        return self._values[i]

    def size(self) -> Scalar:
        return self._enclose("The sum of w", Cut.survivors, 1, self._discount)

    def overlap(self) -> Scalar:
        return self._enclose("The generation time", Cut.mean_age, 1, self._discount)

    def damping_ratio(self) -> Scalar:
        raise UndefinedError(
            "The damping ratio of an infinite model is offered for closed forms only."
        )

    def imprimitivity_index(self) -> int:
        """Return the gcd of the fertile ages, once it is 1 or no later age can be fertile."""
        self.right(1)  # raises unless λ is the Euler-Lotka root
        period = 0
        for n in self._lengths(8, []):
            for i in range(1, n + 1):
                [fertility], [survival] = self._promise.rates(i)
                period = gcd(period, i) if fertility != 0 else period
                if period == 1 or survival == 0:
                    return period
            if (most := self._promise.beyond(n)[0].high) and is_zero(most[0]):
                return period
        raise UndefinedError(
            f"The index of imprimitivity cannot be proved: {n} classes show only that it "
            f"divides {period}."
        )


def _will_close(gaps: list[int], n: int, most: int) -> bool:
    """Say whether the gains grow, and at their last pace close the gap within `most` classes."""
    if len(gaps) < 3:
        return False
    before, gain = gaps[-3] - gaps[-2], gaps[-2] - gaps[-1]  # the last from n/2 more classes
    return gain >= max(before, 0) + FINENESS // 2 and n + gaps[-1] * n // (2 * gain) < most


def _outward(bound: arb, side: int) -> str:
    """Return a bound as a decimal, rounded so that it is still one."""
    scaled = reals.endpoints(bound)[side] * 10**12
    digits = scaled // 1 if side == LOW else -(-scaled // 1)
    return f"{toolkit.brief(digits // 10**12)}.{int(digits % 10**12):012d}"
