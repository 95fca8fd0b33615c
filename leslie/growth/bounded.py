"""The long run of an infinite model without a closed form: enclosures proved from `tail`."""

from collections.abc import Callable, Iterator
from math import gcd
from typing import Any

from flint import arb

from fps import Enclosure, toolkit
from fps.toolkit import ONE, Scalar, cached, reals
from leslie.errors import UndefinedError
from leslie.growth.cuts import HIGH, LOW, Cut
from leslie.growth.formulas import LongRun
from leslie.inputs import is_zero
from leslie.kneading import Kneading
from leslie.schedules import Promise, Walk

CLASSES_WITHOUT_TAIL = 128
CLASSES_PER_BIT = 128  # so 8,192 classes for the first 64 bits
PATIENCE = 8  # times as many, while the bounds close in geometrically


class BoundedLongRun(LongRun):
    def __init__(self, model: Kneading, promise: Promise) -> None:
        super().__init__(model)
        self._promise = promise
        for i in range(1, max(len(s.head or ()) for s in promise.schedules) + 2):
            promise.rates(i)  # every rate that was written out counts as read
        self._values: dict[int, Scalar] = {}
        self._survivorship = Walk(
            ONE, lambda k, alive: alive * promise.rates(k + 1)[1][0][0], toolkit.size
        )

    def _lengths(self, bits: int, go_on: Callable[[], bool] = lambda: False) -> Iterator[int]:
        heads = [len(s.head or ()) for s in self._promise.schedules]
        most = CLASSES_PER_BIT * bits if self._promise.is_given else CLASSES_WITHOUT_TAIL
        n = max(16, bits // 8)
        yield n
        while n < max(most, *heads) or (n < PATIENCE * most and go_on()):
            n *= 2
            yield n

    def _enclose(self, what: str, bound: Callable[[Cut, int], Any], first: int = 1) -> Enclosure:
        """Return the number that `bound` limits from each side, reading classes until they meet."""

        def compute(bits: int) -> arb:
            gaps: list[int] = []  # log2 of the distance between the bounds, cut by cut
            for n in self._lengths(bits, lambda: _closing_fast(gaps)):
                cut = Cut(self._promise, n, bits, first)
                if (high := bound(cut, HIGH)) is not None and (low := bound(cut, LOW)) is not None:
                    ball: arb = low.union(high)
                    if ball.rad() <= high.max(arb(1)) * arb(2) ** (32 + bits // 32 - bits):
                        return ball
                    if ball.is_finite():
                        gaps.append(reals.magnitude(ball.rad()))
            if (found := bound(cut, LOW)) is None:
                raise UndefinedError(f"{what} diverges, or comes too close to it to be bounded.")
            raise UndefinedError(self._failure(what, n, found, high))

        enclosure = reals.enclosure(compute)
        reals.ball(enclosure, 64)  # say now, not on first use, if there is no answer
        return enclosure

    def _failure(self, what: str, classes: int, low: arb, high: arb | None) -> str:
        proved = f"at least {_outward(low, LOW)}"
        if high is not None:
            proved += f" and at most {_outward(high, HIGH)}"
        advice = (
            "The bounds meet in time only if the survival that tail promises is well below λ (for "
            "R0 and life expectancy, below 1); the Euler-Lotka equation may have no root."
            if self._promise.is_given
            else "Give tail=lambda n: (fertility, survival), bounds on the rates above class n."
        )
        return f"{what} cannot be proved: {classes} classes show only that it is {proved}. {advice}"

    @cached
    def _growth(self) -> Enclosure:
        return self._enclose("λ", Cut.growth)

    def growth_rate(self) -> Scalar:
        return self._growth

    def net_reproductive_rate(self) -> Scalar:
        return self._enclose("R0", lambda cut, side: cut.renewal(arb(1), side))

    def life_expectancy(self, j: int) -> Scalar:
        age, site = divmod(j - 1, len(self._promise.rates(1)[0]))
        return self._enclose(
            "Life expectancy", lambda cut, side: cut.survivors(arb(1), side, site), age + 1
        )

    def squared_lifespan(self, j: int) -> Scalar:
        age, site = divmod(j - 1, len(self._promise.rates(1)[0]))
        return self._enclose(
            "The variance of lifespan", lambda cut, side: cut.squared_lifespan(side, site), age + 1
        )

    def birth_ages(self) -> Scalar:
        self._require_one_site()
        return self._enclose(
            "The cohort's generation time", lambda cut, side: cut.mean_age(arb(1), side)
        )

    def _require_one_site(self) -> None:
        if len(self._promise.rates(1)[0]) > 1:
            raise UndefinedError(
                "An infinite model of several sites gives λ, R0 and lifespans only. "
                "For the rest, give finitely many age classes as lists."
            )

    @cached
    def _discount(self) -> Scalar:
        """1/λ, where λ is proved to be the Euler-Lotka root of a single site."""
        self._require_one_site()
        growth = reals.ball(self._growth, 64)

        def outgrows_tail(n: int) -> bool:
            cut = Cut(self._promise, n, 64)
            lasting = cut.radius(cut.tails[HIGH][1], HIGH)
            return lasting is not None and bool(lasting < growth)

        if not any(reals.with_precision(64, lambda: outgrows_tail(n)) for n in self._lengths(64)):
            raise UndefinedError("λ is not above the survival of the old, so w cannot be summed.")
        return 1 / self._growth

    def _discounted(
        self, what: str, method: Callable[[Cut, arb, int], Any], first: int = 1
    ) -> Enclosure:
        discount = self._discount
        return self._enclose(
            what, lambda cut, side: method(cut, reals.ball(discount, 2 * cut.bits), side), first
        )

    def right(self, i: int) -> Scalar:
        alive: Scalar = self._survivorship[i - 1]
        return self._discount ** (i - 1) * alive

    def left(self, i: int) -> Scalar:
        if i not in self._values:
            exact = self._discount**0
            self._values[i] = exact if i == 1 else self._discounted("v", Cut.renewal, i)
        return self._values[i]

    def size(self) -> Scalar:
        return self._discounted("The sum of w", Cut.survivors)

    def overlap(self) -> Scalar:
        return self._discounted("The generation time", Cut.mean_age)

    def damping_ratio(self) -> Scalar:
        raise UndefinedError(
            "The damping ratio of an infinite model is offered for closed forms only."
        )

    def imprimitivity_index(self) -> int:
        """Return the gcd of the fertile ages, once it is 1 or no later age can be fertile."""
        self.right(1)  # raises unless λ is the Euler-Lotka root
        period, head = 0, self._promise.schedules[0].head
        for n in self._lengths(8):
            for i in range(1, n + 1):
                [[fertility]], [[survival]] = self._promise.rates(i)
                period = gcd(period, i) if fertility != 0 else period
                if period == 1 or survival == 0:
                    return period
            promised = self._promise.above(n)
            if (promised and is_zero(promised[0][0][0])) or (
                head and len(head) <= n and is_zero(head[-1])
            ):
                return period
        raise UndefinedError(
            f"The index of imprimitivity cannot be proved: {n} classes show only that it "
            f"divides {period}."
        )


def _closing_fast(gaps: list[int]) -> bool:
    """Say whether the last doubling of the classes gained clearly more bits than the one before."""
    return len(gaps) >= 3 and gaps[-2] - gaps[-1] >= max(gaps[-3] - gaps[-2] + 2, 4)


def _outward(bound: arb, side: int) -> str:
    """Return a bound as a decimal, rounded so that it is still one."""
    scaled = reals.endpoints(bound)[side] * 10**12
    digits = scaled // 1 if side == LOW else -(-scaled // 1)
    return f"{toolkit.brief(digits // 10**12)}.{int(digits % 10**12):012d}"
