"""Assignments by maximum flow: for given copies, or within the limits."""

from collections.abc import Mapping

import networkx as nx

from capdom.instance import Quantity, Vertex
from capdom.program import Arc, Assignment, Plan, Program
from capdom.program.transport import transport
from capdom.quantity import ceil_div, simplest


def best_assignment(program: Program, copies: Mapping[Vertex, Quantity]) -> Assignment:
    """Serves as much demand as `copies` can. All arithmetic is exact."""
    open_lists = {v: tuple(u for u in servers if copies.get(u, 0) > 0) for v, servers in program.servers.items()}
    if program.limits:
        room = {u: program.capacity[u] * count for u, count in copies.items()}
        return transport(program.demand, open_lists, room).assignment
    assignment: dict[Arc, Quantity] = {}
    for part in program.restricted(open_lists).components():
        network: nx.DiGraph[int] = nx.DiGraph()
        source, sink = -1, -2  # client v is 2v, server u is 2u + 1: integer nodes make the result repeatable
        network.add_nodes_from((source, sink))
        network.add_edges_from((source, 2 * v, {"capacity": demand}) for v, demand in part.demand.items())
        network.add_edges_from((2 * v, 2 * u + 1, {"capacity": part.demand[v]}) for v, u in part.arcs())
        network.add_edges_from((2 * u + 1, sink, {"capacity": part.capacity[u] * copies[u]}) for u in part.clients)
        _, flow = nx.maximum_flow(network, source, sink)
        assignment |= {(v, u): simplest(amount) for v, u in part.arcs() if (amount := flow[2 * v][2 * u + 1])}
    return assignment


def some_plan(program: Program) -> Plan:
    """Each client served on its own; or, if the limits rule that out, a maximum flow."""
    alone = program.plan({(v, program.best_alone(v)): demand for v, demand in program.demand.items()})
    if not program.limits or program.admits(alone.copies, alone.assignment):
        return alone
    everything = sum(program.demand.values())
    most = {u: program.allowed(u)[1] or ceil_div(everything, program.capacity[u]) for u in program.clients}
    return program.plan(best_assignment(program, most))
