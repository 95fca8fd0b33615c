"""The two Rogers-Ramanujan identities, to 2,000 terms.

The sum over k of z^(k^2 + sk) / ((1 - z)...(1 - z^k)) counts partitions into parts that are
1 or 4 modulo 5 if s = 0, and 2 or 3 modulo 5 if s = 1.
"""

from functools import cache

from fps import O, Series, Stream, verify, z

TERMS = 2000


@cache
def at_most(k: int) -> Series:
    """Count the partitions into parts of at most k."""
    return at_most(k - 1) / (1 - z**k) if k else 1 + O(z**TERMS)


for s, parts in enumerate([(1, 4), (2, 3)]):
    left = Stream.sum(lambda k: z ** (k * k + s * k) * at_most(k), order=lambda k: k * k)
    right = Stream.product(lambda k: 1 / (1 - z**k) if k % 5 in parts else 1)
    print(f"parts {parts} modulo 5: {verify(left, right, TERMS)}")
