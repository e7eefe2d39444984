"""`solve`: from a graph to a solution that proves its own quality."""

import time
from math import isfinite

from capdom.certify import checked, with_its_bound
from capdom.conversion import Source, as_instance
from capdom.errors import InputError
from capdom.instance import Instance
from capdom.paper.certificate import paper_certificate
from capdom.program.building import program_of
from capdom.program.small_fractions import in_small_fractions
from capdom.quantity import whole_number
from capdom.solution import Solution
from capdom.solver.auto import auto_certificate
from capdom.solver.budget import Budget
from capdom.solver.oriented import oriented_certificate
from capdom.structure.orientation import least_orientation
from capdom.wording import option


def solve(graph: Source, method: str = "auto", *, time_limit: float | None = None, seed: int = 0) -> Solution:
    """Solve a networkx graph or an Instance. The answer uses the graph's own nodes, and has passed the checker.

    "paper" and "oriented" are the bare algorithms. "auto" keeps the guarantee of "oriented", and searches: by a
    fixed, repeatable amount of work, or for `time_limit` seconds. Only "auto" takes limits on copies, and then has no
    guarantee.

    Raises InputError for bad data, NotPlanarError where "paper" does not apply, and InfeasibleError.
    With limits and inseparable demand, it raises UndecidedError if it finds no plan and no proof that there is none.
    """
    if time_limit is not None and not (isfinite(time_limit) and time_limit >= 0):
        raise InputError(f"time_limit must be a number of seconds, not {time_limit!r}")
    deadline = None if time_limit is None else time.monotonic() + time_limit
    return solve_instance(as_instance(graph), method, Budget(deadline, whole_number(seed, "seed")))


def solve_instance(instance: Instance, method: str, budget: Budget) -> Solution:
    if method not in ("auto", "paper", "oriented"):
        raise InputError(f"unknown method {method!r}: choose auto, paper or oriented")
    if instance.limits and method != "auto":
        raise InputError(
            f"{option('method', method)} buys any number of copies, so it cannot keep to this instance's min_copies "
            f"and max_copies; {option('method', 'auto')} can"
        )
    if instance.inseparable and method == "paper":
        raise InputError(
            f"{option('method', method)} may split a client's demand, and this instance's is inseparable; "
            f"{option('method', 'oriented')} and {option('method', 'auto')} do not"
        )
    if method == "paper":
        certificate = paper_certificate(instance, program_of(instance))
    elif method == "oriented":
        certificate = oriented_certificate(program_of(instance), least_orientation(instance.neighbours))
    else:
        certificate = auto_certificate(instance, budget)
    solution = with_its_bound(instance, certificate, method)
    if method == "auto" and budget.proves:  # the prices of a bare algorithm are part of its result
        solution = in_small_fractions(instance, solution)
    return checked(instance, solution)
