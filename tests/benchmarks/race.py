"""Each workload against its peers: the fastest peer's time over ours."""

from fractions import Fraction

from tests.benchmarks import ours, peers
from tests.benchmarks.measure import measure

TARGETS = {
    "product": 1.2,
    "small": 0.35,
    "renewal": 2,
    "far": 5,
    "project": 10,
    "endless": 1,
    "catalan": 30,
    "trees": 5,
    "bell": 1,
    "root": 20,
    "revert": 1,
    "inverse": 1,
    "log": 1,
    "tan": 2,
    "partitions": 10,
    "qloop": 5,
    "ramanujan": 1,
    "polya": 0.3,
    "motzkin": 2,
    "gauss": 2,
    "surd": 2,
    "narayana": 2,
    "bernoulli": 2,
    "modular": 0.7,
    "growth": 1,
    "symbolic": 1,
    "spectrum": 100,
    "dense": 1,
    "comadre": 10,
    "regions": 5,
}
# mpmath's answers are inexact, and lose half their digits or more at a repeated eigenvalue.
TOLERANCES = {
    "spectrum": Fraction(1, 10**35),
    "comadre": Fraction(1, 10**10),
    "dense": Fraction(1, 10**29),
}
MAX_MEGABYTES = 500
ROUNDS, SLOW_SECONDS = 4, 10  # an entry slower than this runs once
QUICK_ROUNDS, QUICK_SECONDS = 10, 0.5  # where all are quicker, drift matters most


def agree(name, mine, theirs):
    if name not in TOLERANCES:
        return mine == theirs
    return len(mine) == len(theirs) and all(
        b is None or abs(Fraction(*a) - Fraction(*b)) <= TOLERANCES[name]
        for a, b in zip(mine, theirs, strict=True)
    )


def best_of_rounds(entries, patience):
    """Let the entries take turns, since the speed of a shared machine drifts."""
    best = {who: measure(entry, patience=patience) for who, entry in entries.items()}
    quick = all((result.seconds or 0) < QUICK_SECONDS for result in best.values())
    for _ in range((QUICK_ROUNDS if quick else ROUNDS) - 1):
        for who, entry in entries.items():
            if best[who].seconds is not None and best[who].seconds < SLOW_SECONDS:
                again = measure(entry, patience=patience)
                if again.seconds is not None and again.seconds < best[who].seconds:
                    best[who] = again
    return best


def race(names, patience):
    """Print a Markdown table, and say whether every answer agreed."""
    print("| workload | ours (s) | peak MB | peers (s) | ratio | target | |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    all_agree = True
    for name in names:
        others = best_of_rounds({"ours": getattr(ours, name), **peers.of(name)}, patience)
        mine = others.pop("ours")
        if mine.seconds is None:
            print(f"| {name} | {mine.note} | | | | {TARGETS[name]}× | |", flush=True)
            all_agree &= mine.note == "missing"
            continue
        timed = {peer: r for peer, r in others.items() if r.seconds is not None}
        listing = ", ".join(f"{peer} {r.note or f'{r.seconds:.3g}'}" for peer, r in others.items())
        ratio = min(r.seconds for r in timed.values()) / mine.seconds if timed else None
        wrong = [peer for peer, r in timed.items() if not agree(name, mine.answer, r.answer)]
        all_agree &= not wrong
        met = ratio and ratio >= TARGETS[name] and mine.megabytes < MAX_MEGABYTES
        verdict = f"DIFFERS from {wrong}" if wrong else "met" if met else "MISSED" if ratio else ""
        print(
            f"| {name} | {mine.seconds:.3g} | {mine.megabytes:.0f} | {listing} | "
            f"{f'{ratio:.3g}×' if ratio else ''} | {TARGETS[name]}× | {verdict} |",
            flush=True,
        )
    return all_agree
