"""Assignments for given copies or room, in the instance's own vertices and numbers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from capdom.instance import Quantity, Vertex
from capdom.program import Arc, Assignment, Program
from capdom.program.max_flow import maximum_flow
from capdom.quantity import in_units, simplest, unit_of

_MACHINE_LIMIT = 2**62


class Transport(NamedTuple):
    assignment: dict[Arc, Quantity]
    stuck: list[Vertex]  # clients who together need more than their servers hold; empty if all are served


def best_assignment(program: Program, copies: Mapping[Vertex, Quantity]) -> Assignment:
    """Serves as much demand as `copies` can."""
    open_lists = {v: [u for u in servers if copies.get(u, 0) > 0] for v, servers in program.servers.items()}
    room = {u: program.capacity[u] * count for u, count in copies.items()}
    return transport(program.demand, open_lists, room).assignment


def transport(
    demand: Mapping[Vertex, Quantity], servers: Mapping[Vertex, Sequence[Vertex]], room: Mapping[Vertex, Quantity]
) -> Transport:
    """For the clients in `demand`. `room` must have each of their servers."""
    if (assignment := _first_fit(demand, servers, room)) is not None:
        return Transport(assignment, [])
    arcs = [(v, u) for v in demand for u in servers[v]]
    client = {v: number for number, v in enumerate(demand)}
    server = {u: number for number, u in enumerate(dict.fromkeys(u for _, u in arcs))}
    everything = sum(demand.values())
    useful = [min(room[u], everything) for u in server]
    unit = unit_of({*demand.values(), *useful})
    kind = np.int64 if everything < _MACHINE_LIMIT * unit else object
    amounts, is_stuck = maximum_flow(
        np.array([client[v] for v, _ in arcs], np.int64),
        np.array([server[u] for _, u in arcs], np.int64),
        np.array(in_units(demand.values(), unit), kind),
        np.array(in_units(useful, unit), kind),
    )
    assignment = {arc: simplest(amount * unit) for arc, amount in zip(arcs, amounts.tolist(), strict=True) if amount}
    return Transport(assignment, [v for v, stuck in zip(demand, is_stuck.tolist(), strict=True) if stuck])


def _first_fit(
    demand: Mapping[Vertex, Quantity], servers: Mapping[Vertex, Sequence[Vertex]], room: Mapping[Vertex, Quantity]
) -> dict[Arc, Quantity] | None:
    """None unless it serves everyone. It often does, and then no network has to be built."""
    load: dict[Vertex, Quantity] = {}
    assignment: dict[Arc, Quantity] = {}
    for v, unmet in demand.items():
        for u in servers[v]:
            if (amount := min(unmet, room[u] - load.get(u, 0))) > 0:
                assignment[v, u], load[u] = simplest(amount), load.get(u, 0) + amount
                if not (unmet := unmet - amount):
                    break
        if unmet:
            return None
    return assignment
