"""Roots of polynomials: one at a time, and whole spectra."""
