"""The inputs of the workloads, as plain fractions. Generated ones stand in for absent data."""

import csv
import json
import math
import random
from fractions import Fraction

from tests.real_data import FOLDER as DATA

PRIME = 1_000_003


def _rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def generated_table(classes=101):
    """Gompertz survival and a bell of fertility, to five decimals."""
    stretch = classes / 101

    def decimals(value):
        return Fraction(round(value * 10**5), 10**5)

    ages = [age / stretch for age in range(classes)]
    survival = [decimals(math.exp(-(2e-4 + 1e-5 * math.exp(0.11 * x)) / stretch)) for x in ages]
    births = [
        decimals(0.13 / stretch * math.exp(-(((x - 32) / 7) ** 2)) * (13 <= x < 53)) for x in ages
    ]
    return [b * Fraction(20, 41) for b in births], survival[:-1]


def table():
    """Return the fertility and survival of Swedish females in 2018."""
    path = DATA / "human" / "sweden_2018.csv"
    if not path.exists():
        return generated_table()
    rows = _rows(path)
    fertility = [Fraction(row["fertility"]) * Fraction(20, 41) for row in rows]
    return fertility, [Fraction(row["survival"]) for row in rows[:-1]]


def determinant(fertility, survival):
    """Return the coefficients of Δ, which the peers are given ready-made."""
    alive, terms = Fraction(1), [Fraction(1)]
    for births, rate in zip(fertility, [*survival, 0], strict=False):
        terms.append(-births * alive)
        alive *= rate
    while not terms[-1]:
        terms.pop()
    return terms


def leslie_matrix(fertility, survival):
    n = len(fertility)
    return [fertility] + [[survival[i] * int(i == j) for j in range(n)] for i in range(n - 1)]


def endless_fertility(i):
    return Fraction(i - 1, i + 2)


def endless_survival(i):
    return Fraction(3 * i + 9, 5 * i + 10)


def integers(count, bits, seed):
    generator = random.Random(seed)
    return [generator.getrandbits(bits) | 1 for _ in range(count)]


def small_integers(count, seed):
    generator = random.Random(seed)
    return [generator.randint(-9, 9) for _ in range(count)]


def unit(count):
    """Return small terms that start with 1."""
    return [1, *small_integers(count - 1, 1)]


def pairs(count):
    """Return small terms a + b*α as pairs, the first of them 1."""
    return list(zip(unit(count), [0, *small_integers(count - 1, 2)], strict=True))


def full_matrix(classes=120):
    """Return a matrix of four-place decimals, none of them 0."""
    generator = random.Random(1)
    return [
        [Fraction(generator.randint(1, 9999), 10**4) for _ in range(classes)]
        for _ in range(classes)
    ]


def comadre():
    """Return the matrices without missing values."""
    records = json.loads((DATA / "comadre_sample.json").read_text("utf-8"), parse_float=Fraction)
    matrices = (record["matA"] for record in records)
    return [m for m in matrices if all(isinstance(x, int | Fraction) for row in m for x in row)]


def two_regions():
    """Return the fertility and survival blocks of Yugoslavia in 1961."""
    rows = _rows(DATA / "multiregion" / "yugoslavia_1961_blocks.csv")
    sites = ["Slovenia", "RestYugoslavia"]
    births, moves = ([[[Fraction(0)] * 2 for _ in sites] for _ in range(18)] for _ in range(2))
    for row in rows:
        age, to, source = int(row["age"]) // 5, sites.index(row["to"]), sites.index(row["from"])
        births[age][to][source] = Fraction(row["birth"])
        moves[age][to][source] = Fraction(row["survival"])
    return births, moves[:-1]
