"""Recurrences and differential equations as plain data, and the terms that they give."""
