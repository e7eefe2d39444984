"""Assignments for inseparable demand: within the limits on copies, or for given copies."""

from collections.abc import Mapping
from dataclasses import replace

from capdom.errors import InfeasibleError, InternalError, UndecidedError
from capdom.instance import Instance, Quantity, Vertex
from capdom.program import Assignment, Program
from capdom.program.building import program_of
from capdom.program.feasibility import is_feasible, require_feasible
from capdom.program.packing import packed
from capdom.program.packing.problem import Packing, Result, Verdict
from capdom.program.packing.propagation import narrowed
from capdom.program.transport import best_assignment
from capdom.waiting import Limit
from capdom.wording import named


def within_the_limits(program: Program, limit: Limit, preferred: Mapping[Vertex, Vertex] | None = None) -> Result:
    return packed(_with_most_copies(program), limit, preferred)


def _with_most_copies(program: Program) -> Packing:
    everything = sum(program.demand.values())
    most = {u: program.allowed(u)[1] for u in program.clients}
    room = {u: everything if count is None else program.capacity[u] * count for u, count in most.items()}
    return Packing(program.demand, program.servers, room)


def as_assignment(program: Program, result: Result) -> Assignment:
    return {(v, result.choice[v]): demand for v, demand in program.demand.items()}


def main_servers(assignment: Assignment) -> dict[Vertex, Vertex]:
    """For each client, the server that gets most of it."""
    return {v: u for (v, u), _ in sorted(assignment.items(), key=lambda item: item[1])}


def some_assignment(
    instance: Instance, program: Program, limit: Limit, preferred: Mapping[Vertex, Vertex] | None = None
) -> Assignment:
    """Raises InfeasibleError, with no shortage, or UndecidedError."""
    result = within_the_limits(program, limit, preferred)
    if result.verdict is Verdict.FOUND:
        return as_assignment(program, result)
    clients = named([instance.nodes[v] for v in sorted(result.clients)], "client")
    if result.verdict is Verdict.UNKNOWN:
        raise UndecidedError(
            f"undecided: no way was found to give {clients} one server each within max_copies, and no proof that there "
            "is none; a longer time limit may settle it"
        )
    raise InfeasibleError(
        f"infeasible: {clients} cannot each have one server within max_copies, though they could if demand were split; "
        f"this rests on {_witness_for(program, result, limit)}, and verify cannot check it"
    )


def _witness_for(program: Program, result: Result, limit: Limit) -> str:
    """No certificate stands behind capdom's own search either, so CP-SAT is asked for a second opinion."""
    if result.verdict is Verdict.IMPOSSIBLE_BY_CP_SAT:
        return "CP-SAT"
    from capdom.program.packing.constraints import solved_by_cp_sat

    whole = _with_most_copies(program)
    part = Packing({v: whole.demand[v] for v in result.clients}, whole.servers, whole.room)
    second = solved_by_cp_sat(part, {v: part.servers[v][0] for v in part.demand}, limit).verdict
    if second is Verdict.FOUND:
        raise InternalError("CP-SAT serves clients that an exact search could not")
    return "an exact search" if second is Verdict.UNKNOWN else "CP-SAT and on an exact search"


def has_a_plan(instance: Instance) -> bool:
    """For separable demand too. It is False where the search cannot tell."""
    if not is_feasible(instance):
        return False
    is_easy = not (instance.inseparable and instance.limits)
    return (
        is_easy or within_the_limits(program_of(replace(instance, inseparable=False)), Limit()).verdict is Verdict.FOUND
    )


def require_a_plan(instance: Instance, limit: Limit) -> None:
    require_feasible(instance)
    if instance.inseparable and instance.limits:
        some_assignment(instance, program_of(instance), limit)


def proposal_for(instance: Instance, program: Program, copies: Mapping[Vertex, Quantity]) -> Assignment:
    """It serves everyone, unless it is proved that these copies cannot. Raises UndecidedError."""
    room = {u: program.capacity[u] * copies.get(u, 0) for u in program.clients}
    preferred = main_servers(best_assignment(program, copies))
    result = packed(narrowed(Packing(program.demand, program.servers, room)), Limit(), preferred)
    if result.verdict is Verdict.FOUND:
        return as_assignment(program, result)
    if result.verdict is not Verdict.IMPOSSIBLE:
        clients = named([instance.nodes[v] for v in sorted(result.clients)], "client")
        opinion = "only CP-SAT's word" if result.verdict is Verdict.IMPOSSIBLE_BY_CP_SAT else "no proof"
        raise UndecidedError(
            f"undecided: no way was found to give {clients} one of these copies each, and there is {opinion} that "
            "none exists; put the assignment in the solution"
        )
    partial = {}
    for v, demand in program.demand.items():
        if fitting := [u for u in program.servers[v] if room[u] >= demand]:
            u = preferred[v] if preferred.get(v) in fitting else fitting[0]
            partial[v, u], room[u] = demand, room[u] - demand
    return partial
