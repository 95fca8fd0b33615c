"""From counted terms to a guessed equation, and from there to a proof.

A Schröder path takes steps (1, 1), (1, -1) and (2, 0), and never goes below its start.
"""

from functools import cache

from fps import Stream, guess_equation, prove, sqrt, z


@cache
def paths(width: int, height: int = 0) -> int:
    if width <= 0 or height < 0:
        return int(width == height == 0)
    return paths(width - 1, height + 1) + paths(width - 1, height - 1) + paths(width - 2, height)


terms = [paths(2 * n) for n in range(14)]
print("counted:", *terms[:8])
guessed = guess_equation(terms)
print("guessed:", guessed)

# A path is a sequence of level steps and arches, and under each arch lies a path.
schroeder = Stream.fixpoint(lambda s: 1 / (1 - z - z * s), initial=[1])
print("the guess holds:", prove(schroeder, guessed.series()))
print("in closed form:", prove(schroeder, (1 - z - sqrt(1 - 6 * z + z**2)) / (2 * z)))
print("recurrence:", schroeder.equation("recurrence"))
print("term 100,000 ends in", schroeder[100_000] % 10**9)
