"""G_11 of a Leslie model with five classes whose every rate is a symbol."""

from fps import diff, prove, subs, symbols, z
from leslie import Leslie

fertility, survival = symbols("f1 f2 f3 f4 f5"), symbols("s1 s2 s3 s4")
model = Leslie(fertility, survival)
g = model.generating_function(1, 1)

print("G_11 =", g)
print("(L^4)_11 =", g[4])
print("its derivative by s1 is", diff(g[4], survival[0]))
print("G_11 = 1 + z M G_11:", prove(g, 1 + z * model.kneading_invariant() * g))

# With every rate 1, the entry counts the ways to write 40 as a sum of ages from 1 to 5.
ones = {str(rate): 1 for rate in (*fertility, *survival)}
print("(L^40)_11 with every rate 1:", subs(g[:41][-1], **ones))
