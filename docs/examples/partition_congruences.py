"""Ramanujan's congruences for the partition numbers, for every n below 5,000."""

from fps import Stream, verify, z

TERMS = 5000

partitions = Stream.product(lambda k: 1 / (1 - z**k))
for modulus, offset in [(5, 4), (7, 5), (11, 6), (13, 6)]:  # the pattern stops at 13
    residues = (partitions % modulus).section(modulus, offset)
    print(f"p({modulus}n + {offset}) = 0 modulo {modulus}: {verify(residues, 0, TERMS)}")
