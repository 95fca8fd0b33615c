"""All the eigenvalues of a finite model, for explanations and pictures only."""

from typing import Any

from fps import toolkit
from fps.toolkit import mpq
from leslie.crosscheck.verdicts import middle
from leslie.models import FiniteModel


def eigenvalues(model: FiniteModel) -> list[tuple[mpq, mpq, int]]:
    """Return the real part, imaginary part and multiplicity of each, to about 19 digits.

    They are roots of the exact polynomial: in doubles, a long run of sterile ages would turn the
    eigenvalue 0 into a ring.
    """
    matrix = model.matrix()
    if all(isinstance(x, mpq) for row in matrix for x in row):
        coefficients = model._characteristic()
    else:
        coefficients = toolkit.characteristic_polynomial([[*map(middle, row)] for row in matrix])
    assert toolkit.are_rational(coefficients)
    polynomial = toolkit.to_polynomial(coefficients)
    roots: Any = toolkit.with_precision(64, polynomial.complex_roots)
    return [
        (toolkit.endpoints(root.real.mid())[0], toolkit.endpoints(root.imag.mid())[0], int(count))
        for root, count in roots
    ]
