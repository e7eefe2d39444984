"""`solve`: from a graph to a solution that proves its own quality."""

from capdom.algorithms.paper import paper_certificate
from capdom.certify import certified
from capdom.program import program_of
from capdom.building import Source, as_instance
from capdom.errors import InputError
from capdom.solution import Solution


def solve(graph: Source, method: str = "auto", *, time_limit: float | None = None, seed: int = 0) -> Solution:
    """Solve a networkx graph or an Instance. The answer uses the graph's own nodes, and has passed the checker.

    `method` is "paper" or "auto", which means the same. That algorithm does a fixed amount of work and uses no
    randomness, so `time_limit` and `seed` do not change its answer.

    Raises InputError for bad data, NotPlanarError where "paper" does not apply, and InfeasibleError.
    """
    if method not in ("auto", "paper"):
        raise InputError(f"unknown method {method!r}: choose auto or paper")
    instance = as_instance(graph)
    return certified(instance, paper_certificate(instance, program_of(instance)), 'paper')
