"""Algorithms on dense blocks of coefficients. All tuning lives here."""
