"""The algorithms. Each stage is a pure function that returns an immutable value, which the claims then read.

Sections, lemmas and line numbers refer to M.-J. Kao and D.T. Lee, "Capacitated Domination: Constant Factor
Approximations for Planar Graphs", arXiv:1108.4606.
"""
