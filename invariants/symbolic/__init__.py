"""Symbolic execution of a user's code over the costs. docs/proving.md is the manual.

Fix the graph, the demands and the capacities. An algorithm that only adds, scales and compares costs then takes the
same path for all costs in a polyhedral cone. It runs on numbers that are linear forms (numbers.py). A tracer
(tracing.py) answers each comparison, and splits the cone (cones.py) where both answers are possible.
"""
