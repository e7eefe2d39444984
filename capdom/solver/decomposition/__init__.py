"""Lagrangian decomposition, which finds a proof beyond the prices. The proof calls a block a *patch*.

The floats only propose; capdom/proof_checker.py has the rule.
"""
