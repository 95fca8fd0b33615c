"""Each ring with its polynomials. A file here loads when its kind of number is first met."""
