"""The part of gmpy2 that is used here. It ships no types, so gmp.pyi states them."""

from gmpy2 import (
    context,
    divexact,
    f_mod_2exp,
    fac,
    gcd,
    iroot,
    lcm,
    mpq,
    mpz,
    pack,
    primorial,
    remove,
    unpack,
)

__all__ = [
    "context",
    "divexact",
    "f_mod_2exp",
    "fac",
    "gcd",
    "iroot",
    "lcm",
    "mpq",
    "mpz",
    "pack",
    "primorial",
    "remove",
    "unpack",
]
