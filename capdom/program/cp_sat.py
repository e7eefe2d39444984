"""What every use of CP-SAT must keep to. It is slow to load, so import this only where it is about to run."""

from math import inf

from ortools.sat.python import cp_model

LARGEST_COEFFICIENT = 2**31 - 1
"""Presolve has given wrong answers where a coefficient, or only a sum of them, passes this (google/or-tools#5293)."""


def new_solver(seconds: float | None) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = inf if seconds is None else max(0.0, seconds)
    solver.parameters.catch_sigint_signal = False  # or a later Ctrl-C kills Python outright
    return solver
