"""Lazy series: a graph of small nodes, evaluated off Python's call stack."""
