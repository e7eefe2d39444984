"""Between a networkx graph and an Instance."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, node_defaults, pins_by_name
from capdom.formats.columns import Choice, as_attributes
from capdom.formats.notes import warn_of
from capdom.instance import Instance, Node, Quantity

if TYPE_CHECKING:
    import networkx as nx

Source: TypeAlias = "Instance | nx.Graph[Any]"

as_a_fraction = lru_cache(maxsize=4_096)(Fraction)  # making one takes longer than all else that a node needs


def from_networkx(
    graph: "nx.Graph[Any]",
    *,
    cost: Choice = None,
    capacity: Choice = None,
    demand: Choice = None,
    min_copies: Choice = None,
    max_copies: Choice = None,
    inseparable: bool = False,
) -> Instance:
    """The instance in a graph's node attributes of these names. It keeps the node objects.

    Each keyword names another attribute to read, or gives one number for all vertices. With `inseparable`, here or in
    `graph.graph`, each client must be served by a single server.
    """
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph or an Instance, not {type(graph).__name__}")
    choices = {"cost": cost, "capacity": capacity, "demand": demand, "min_copies": min_copies, "max_copies": max_copies}
    builder = InstanceBuilder(choices, identity=lambda node: node)
    defaults = node_defaults(graph.graph)
    for node, attributes in graph.nodes(data=True):
        builder.add_vertex(node, defaults | attributes if defaults else attributes, "graph")
    builder.add_edges((source, target, "graph") for source, target in graph.edges())
    instance = builder.build(
        graph.graph | ({"inseparable": True} if inseparable else {}), "graph", directed=graph.is_directed()
    )
    warn_of(instance.notes, "graph")
    return instance


def as_instance(source: Source, likely: Instance | None = None) -> Instance:
    """If `source` is still just what `to_networkx_with_fractions` made of `likely`, it is not read again."""
    if isinstance(source, Instance):
        return source
    return likely if likely is not None and _is_unchanged(source, likely) else from_networkx(source)


def to_networkx(instance: Instance) -> "nx.Graph[Any]":
    """The inverse of `from_networkx`. An unlimited capacity is `math.inf`."""
    graph = _graph(instance, lambda number: number)
    graph.graph = pins_by_name(instance.pins, instance.nodes) | graph.graph
    return graph


def to_networkx_with_fractions(instance: Instance) -> "nx.Graph[Any]":
    """For a user's own code, so that `/` is exact there. It has no pins, which would not fit a subgraph."""
    return _graph(instance, as_a_fraction)


def _graph(instance: Instance, number: Callable[[Quantity], Quantity]) -> "nx.Graph[Any]":
    """It fills networkx's two dicts itself, since `add_node` and `add_edge` would take longer than most lemmas."""
    import networkx as nx

    graph: Any = nx.Graph()
    nodes = instance.nodes
    graph.graph.update(_of_the_whole(instance))
    graph._node.update(zip(nodes, map(dict, _of_the_nodes(instance, number)), strict=True))
    rows: list[dict[Any, dict[str, Any]]] = [{} for _ in nodes]
    for v, near in enumerate(instance.neighbours):
        row, node = rows[v], nodes[v]
        for u in near:
            if v < u:
                row[nodes[u]] = rows[u][node] = {}
    graph._adj.update(zip(nodes, rows, strict=True))
    return cast("nx.Graph[Any]", graph)


def _of_the_whole(instance: Instance) -> dict[str, Any]:
    return {"inseparable": True} if instance.inseparable else {}


def _of_the_nodes(instance: Instance, number: Callable[[Quantity], Quantity]) -> list[dict[str, Any]]:
    """The dicts may be cached, so a caller must copy one before it changes it."""
    attributes = _of_the_values(instance.cost, instance.capacity, instance.demand, number)
    if instance.limits:
        attributes = [one | as_attributes(allowed) for one, allowed in zip(attributes, instance.limits, strict=True)]
    if instance.coordinates:
        attributes = [one | {"x": x, "y": y} for one, (x, y) in zip(attributes, instance.coordinates, strict=True)]
    return attributes


@lru_cache(maxsize=1)  # the graphs of a census all have the same values
def _of_the_values(
    costs: tuple[Quantity, ...],
    capacities: tuple[Quantity | None, ...],
    demands: tuple[Quantity, ...],
    number: Callable[[Quantity], Quantity],
) -> list[dict[str, Any]]:
    return [
        {"cost": number(cost), "capacity": inf if capacity is None else number(capacity), "demand": number(demand)}
        for cost, capacity, demand in zip(costs, capacities, demands, strict=True)
    ]


def _is_unchanged(graph: Any, instance: Instance) -> bool:
    import networkx as nx

    is_simple: bool = type(graph) is nx.Graph
    if not is_simple or graph.graph != _of_the_whole(instance) or tuple(graph) != instance.nodes:
        return False
    rows: tuple[tuple[Node, ...], ...] = instance.neighbours
    if instance.nodes != tuple(instance.vertices):
        rows = tuple(tuple(map(instance.nodes.__getitem__, near)) for near in instance.neighbours)
    has_its_edges = tuple(map(tuple, graph._adj.values())) == rows
    return has_its_edges and list(graph._node.values()) == _of_the_nodes(instance, as_a_fraction)
