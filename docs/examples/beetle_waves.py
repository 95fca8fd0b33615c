"""Bernardelli's beetle, whose population waves never die down (Cull and Vogt 1972)."""

from collections.abc import Iterable

from leslie import Leslie


def text(vector: Iterable[object]) -> str:
    return f"({', '.join(map(str, vector))})"


beetle = Leslie(fertility=[0, 0, 6], survival=["1/2", "1/3"])
print(f"growth rate {beetle.growth_rate()}, index {beetle.imprimitivity_index()}")

start = [3000, 3000, 3000]
for year, population in enumerate(beetle.trajectory(start, 6)):
    print(f"year {year}: {text(population)}, total {sum(population)}")

limit = beetle.periodic_limit(start)
print(f"the ages have period {limit.period}, and the totals period {limit.total_period}")
print(f"average over a cycle: {text(limit.average)}")
print(f"stable distribution: {text(beetle.stable_distribution())}")
print(f"started from that average, the period is {beetle.periodic_limit(limit.average).period}")

totals = [sum(population) for population in limit.cycle]
print(f"the totals {text(totals)} alone give", *map(text, beetle.cycle_from_totals(totals)))
