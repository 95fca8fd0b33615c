"""Walks with steps +1, 0 and -1 that never go below 0, by the kernel method.

Let F count them by length (z) and final height (u), and E count those that end at 0. Then
    (u - z(1 + u + u^2)) F = u - z E.
The factor on the left is the kernel. Its small root u = U makes the right side vanish too.
"""

from fps import Stream, coefficients, prove, sqrt, subs, symbols, z

u = symbols("u")
kernel = u - z * (1 + u + u**2)

small_root = Stream.solve(lambda root: subs(kernel, u=root), [0])
excursions = small_root / z
walks = (u - z * excursions) / kernel

print("excursions:", *excursions[:10])
print("walks of 5 steps, by final height:", *coefficients(walks[5], u))
print("excursions obey", excursions.equation())
print("all walks:", *subs(walks, u=1)[:10])
print("in closed form:", prove(subs(walks, u=1), (sqrt((1 + z) / (1 - 3 * z)) - 1) / (2 * z)))
