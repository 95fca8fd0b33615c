"""Ramanujan's congruences for the partition numbers, for every n below 5,000."""

from fps import Stream, verify, z

TERMS = 5000

partitions = Stream.product(lambda k: 1 / (1 - z**k))
for modulus, offset in [(11, 6), (7, 5), (5, 4)]:
    residues = (partitions % modulus).section(modulus, offset)
    print(f"p({modulus}n + {offset}) = 0 modulo {modulus}: {verify(residues, 0, TERMS)}")
print(f"but p(13n + 6) = 0 modulo 13: {verify((partitions % 13).section(13, 6), 0)}")
