"""A solution for other programs: CSV for a spreadsheet, GraphML for Gephi. Only JSON carries the certificate."""

import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from io import BytesIO, StringIO
from typing import Any

from capdom.instance import Instance, Node, Quantity
from capdom.quantity import approximate, exact_text
from capdom.solution import Solution


def as_csv(instance: Instance, solution: Solution) -> str:
    """One row for each flow. Copies and cost stand on a server's first row only, so those columns can be summed."""
    flows = defaultdict(list)
    for (client, server), amount in (solution.assignment or {}).items():
        flows[server].append((_as_text(client), _decimal(amount)))
    out = StringIO()
    writer = csv.writer(out)
    writer.writerow(("server", "copies", "cost", "client", "amount"))
    for server, count in solution.copies.items():
        bought = _decimal(count), _decimal(count * instance.cost[instance.index[server]])
        for number, flow in enumerate(flows[server] or [("", "")]):
            writer.writerow((_as_text(server), *(("", "") if number else bought), *flow))
    # Without a byte-order mark, Excel misreads accents.
    return out.getvalue() if out.getvalue().isascii() else "\ufeff" + out.getvalue()


def _as_text(node: Node) -> str:
    """A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.

    One that has such an apostrophe already gets another, so that no two ids merge. A negative number is no formula.
    """
    text = str(node)
    return f"'{text}" if re.match(r"'*\s*[=+@-]", text) and not re.fullmatch(r"-\d+(\.\d+)?", text) else text


def _decimal(value: Quantity) -> str:
    return exact_text(value) if value.denominator == 1 else approximate(value, 17).replace(",", "")


def as_graphml(instance: Instance, solution: Solution) -> str:
    """The network, with `copies` and `load` on each vertex and `flow` on each edge. It reads back as the instance."""
    import networkx as nx

    load: dict[Node, Quantity] = defaultdict(int)
    flow: dict[frozenset[Node], Quantity] = defaultdict(int)
    for (client, server), amount in (solution.assignment or {}).items():
        load[server] += amount
        flow[frozenset((client, server))] += amount

    nodes, ids = instance.nodes, [str(node) for node in instance.nodes]
    columns = {
        "cost": _typed(instance.cost),
        "capacity": _typed(instance.capacity),
        "demand": _typed(instance.demand),
        "copies": _typed([solution.copies.get(node, 0) for node in nodes]),
        "load": _typed([load[node] for node in nodes]),
    }
    if instance.limits:
        columns |= {"min_copies": _typed(instance.min_copies), "max_copies": _typed(instance.max_copies)}
    columns |= dict(zip("xy", map(list, zip(*instance.coordinates or (), strict=True)), strict=False))
    graph: nx.Graph[str] = nx.Graph(inseparable=True) if instance.inseparable else nx.Graph()
    graph.add_nodes_from((ids[v], {name: column[v] for name, column in columns.items()}) for v in instance.vertices)
    edges = list(instance.edges())
    flows = _typed([flow[frozenset((nodes[v], nodes[u]))] for v, u in edges])
    graph.add_edges_from((ids[v], ids[u], {"flow": amount}) for (v, u), amount in zip(edges, flows, strict=True))
    nx.write_graphml_xml(graph, out := BytesIO())
    return out.getvalue().decode()


def _typed(values: Sequence[Quantity | None]) -> list[Any]:
    """One GraphML type for the column: integers or doubles where they are exact, and otherwise text."""
    finite = [value for value in values if value is not None]
    if len(finite) == len(values) and all(value < 2**53 for value in finite):
        if all(value.denominator == 1 for value in finite):
            return [int(value) for value in finite]
        if all(Fraction(repr(float(value))) == value for value in finite):
            return [float(value) for value in finite]
    return ["inf" if value is None else exact_text(value) for value in values]
