"""Example 2 of Gosselin and Lebreton (2009): survival that sinks to a plateau, with no last age."""

from fractions import Fraction
from typing import Any

from fps import exp, to_decimal
from leslie import InfiniteLeslie, Leslie


def survival(age: int) -> Any:
    # The paper prints the exponent without its minus sign, but its figures need it.
    logit = Fraction("0.5") + Fraction("0.2") * age - Fraction("0.01") * age**2
    return Fraction("0.6") + Fraction("0.4") / (1 + exp(-logit))


def tail(age: int) -> tuple[Any, Any]:
    # Survival peaks at 10 and falls from then on.
    return "0.35", survival(max(age, 10))


model = InfiniteLeslie(fertility=[0, "0.35"], survival=survival, tail=tail)

# The paper's Usher matrix of n classes has the survival of class n - 1 in its corner.
print("classes  closed       open-ended")
for n in (5, 10, 20, 45):
    closed = model.truncate(n)
    usher = Leslie(closed.fertility, [*closed.survival, survival(n - 1)], open_ended=True)
    print(f"{n:7}  {to_decimal(closed.growth_rate(), 9)}  {to_decimal(usher.growth_rate(), 9)}")

print("\nThe infinite model, with every digit proved")
print("growth rate           ", to_decimal(model.growth_rate(), 40))
print("net reproductive rate ", to_decimal(model.net_reproductive_rate(), 12))
print("generation time       ", to_decimal(model.generation_time(), 12))
print("life expectancy       ", to_decimal(model.life_expectancy(), 12))
