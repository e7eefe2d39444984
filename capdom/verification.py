"""`verify`: anyone's solution, put before the trusted checker."""

from dataclasses import replace
from fractions import Fraction

from capdom.checker import Verification, check
from capdom.formats.building import Source, as_instance
from capdom.formats.solutions.accepting import Answer, exact_solution
from capdom.instance import Instance
from capdom.program.building import program_of
from capdom.program.feasibility import require_feasible
from capdom.program.flow import best_assignment
from capdom.solution import Solution


def verify(graph: Source, solution: Answer) -> Verification:
    """Check every field of `solution` exactly. It may also be a dict of copies, or a collection of nodes.

    Raises InfeasibleError if the instance has no solution at all.
    """
    instance = as_instance(graph)
    return check(instance, with_assignment(instance, exact_solution(solution)))


def with_assignment(instance: Instance, solution: Solution) -> Solution:
    """Given copies alone, propose an assignment by maximum flow. The checker still judges it."""
    require_feasible(instance)
    if solution.assignment is not None:
        return solution
    copies = {
        instance.index[node]: count
        for node, count in solution.copies.items()
        if node in instance.index and isinstance(count, int | Fraction)
    }
    nodes = instance.nodes
    # A copy beyond a limit still serves, so that the limit is the only fault that is named.
    found = best_assignment(program_of(replace(instance, limits=())), copies)
    return replace(solution, assignment={(nodes[v], nodes[u]): amount for (v, u), amount in found.items()})
