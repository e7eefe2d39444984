"""The solution format: ids and quantities as strings, copies as integers."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain
from typing import Any

from capdom.errors import InputError, Shortage
from capdom.formats.ids import nodes_by_text
from capdom.formats.json_text import check_format
from capdom.formats.solutions.proofs import nodes_in, proof_from_json, proof_to_json
from capdom.formats.solutions.values import Values
from capdom.formats.spelling import near_misses
from capdom.instance import Node, Quantity
from capdom.quantity import exact_text
from capdom.solution import Solution

FORMAT = "capdom-solution/1"
_LONGEST = 10**4000  # Python refuses to read a much longer integer


def solution_to_json(solution: Solution) -> dict[str, Any]:
    named = {*solution.copies, *(solution.dual or ()), *chain.from_iterable(solution.assignment or ())}
    nodes_by_text(named.union(nodes_in(solution.proof)) if solution.proof else named)
    data: dict[str, Any] = {"format": FORMAT, "method": solution.method, "status": solution.status}
    totals = {"cost": solution.cost, "lower_bound": solution.lower_bound, "guarantee": solution.guarantee}
    data |= {key: exact_text(value) for key, value in totals.items() if value is not None}
    data["copies"] = {
        str(node): int(count) if count.denominator == 1 and count < _LONGEST else exact_text(count)
        for node, count in solution.copies.items()
    }
    if solution.assignment is not None:
        data["assignment"] = [[str(v), str(u), exact_text(amount)] for (v, u), amount in solution.assignment.items()]
    if solution.dual is not None:
        data["dual"] = {str(node): exact_text(price) for node, price in solution.dual.items()}
    if solution.proof is not None:
        data["proof"] = proof_to_json(solution.proof)
    return {key: value for key, value in data.items() if value is not None}


def solution_from_json(data: Mapping[str, Any], values: Values) -> Solution:
    check_format(data.get("format"), FORMAT, f"{values.name}: format")
    readers: dict[str, Callable[[Any, str], Any]] = {
        "assignment": partial(_assignment, values),
        "cost": values.number,
        "lower_bound": values.number,
        "guarantee": values.number,
        "dual": values.by_vertex,
        "method": lambda value, _: str(value),
        "status": lambda value, _: str(value),
        "proof": lambda value, _: proof_from_json(value, values),
    }
    ours = "format", "copies", *readers
    values.notes += near_misses((key for key in data if key not in ours), ours, "the key")
    if "copies" not in data:
        raise InputError("; ".join([f"{values.name}: a solution needs the key 'copies'", *values.notes]))
    copies = values.by_vertex(data["copies"], "copies")
    return Solution(
        copies=copies, **{key: read(data[key], key) for key, read in readers.items() if data.get(key) is not None}
    )


def _assignment(values: Values, rows: object, place: str) -> dict[tuple[Node, Node], Quantity]:
    amounts: dict[tuple[Node, Node], Quantity] = {}
    for index, row in enumerate(values.shaped(rows, place, list, "a list of [client, server, amount]")):
        if not isinstance(row, list) or len(row) != 3:
            raise InputError(f"{values.name}: {place}[{index}]: expected [client, server, amount]")
        arc, amount = (values.node(row[0]), values.node(row[1])), values.number(row[2], f"{place}[{index}]")
        earlier = amounts.get(arc, 0)
        # Rows for one pair add up, but a sum must not hide a negative row from the checker.
        amounts[arc] = earlier + amount if min(earlier, amount) >= 0 else min(earlier, amount)
    return amounts


def shortage_from_json(data: object, values: Values) -> Shortage:
    """What `solve --json` prints for an instance with no plan."""
    if data is None:
        raise InputError(f"{values.name}: it has no shortage to check; only a search has shown that there is no plan")
    fields = values.shaped(data, "shortage", dict, "an object with clients, demand, sites and capacity")
    clients, sites = (values.nodes(fields.get(key), f"shortage.{key}") for key in ("clients", "sites"))
    demand, capacity = (values.number(fields.get(key), f"shortage.{key}") for key in ("demand", "capacity"))
    return Shortage(clients, demand, sites, capacity)
