"""Symbolic execution of a user's code. docs/proving.md is the manual.

Fix the graph, the demands and the capacities. An algorithm that only adds, scales and compares costs then takes the
same path for all costs in a polyhedral cone. It runs on Fractions that hold linear forms (numbers.py, disguises.py). A
tracer (tracing.py) answers each comparison, and splits the cone where both answers are possible. Each run ends in a
leaf of that tree (leaves.py). The points of an LP's optimal face are followed likewise, by a tracer of their own.
"""
