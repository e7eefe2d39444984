"""The native instance format: networkx's node-link JSON with exact numbers."""

from collections.abc import Mapping
from typing import Any

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, node_defaults, on_stray_keys, pins_by_name
from capdom.formats.columns import Choices, as_attributes
from capdom.formats.graphs.json_dialects import as_node_link
from capdom.formats.ids import nodes_by_text
from capdom.formats.json_text import check_format, load_json
from capdom.instance import Instance, Node, Quantity
from capdom.quantity import exact_text

FORMAT = "capdom-instance/1"
WITH_LIMITS = "capdom-instance/2"  # which a release that would ignore the limits refuses
INSEPARABLE = "capdom-instance/3"  # likewise


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    return instance_from_json(load_json(text, name, key_for_a_list="elements"), name, choices)


def instance_from_json(data: Mapping[str, Any], name: str, choices: Choices | None = None) -> Instance:
    notes = on_stray_keys([key for key in data if key != "format"])  # other programs state their own
    data = as_node_link(data, name, choices or {})
    graph = data.get("graph") or {}
    if not isinstance(graph, dict):
        raise InputError(f"{name}: graph: expected an object")
    check_format(graph.get("format"), FORMAT, f"{name}: graph.format", WITH_LIMITS, INSEPARABLE)

    key = "links" if "links" in data and "edges" not in data else "edges"
    nodes, edges = _rows(data, "nodes", name), _rows(data, key, name)
    builder = InstanceBuilder(choices, identity=_text)
    builder.notes += notes
    defaults = node_defaults(graph)
    for number, row in enumerate(nodes):
        place = f"{name}: nodes[{number}]"
        builder.add_vertex(_node(row, "id", place), defaults | row if defaults else row, place)
    ends = [row.get(end) if isinstance(row, dict) else None for row in edges for end in ("source", "target")]
    if not (set(map(type, ends)) <= {int, str} and builder.add_all_edges(map(str, ends))):
        rows = ((row, f"{name}: {key}[{number}]") for number, row in enumerate(edges))
        builder.add_edges((_node(row, "source", place), _node(row, "target", place), place) for row, place in rows)
    return builder.build(graph, name, directed=data.get("directed") is True)


def instance_to_json(instance: Instance) -> dict[str, Any]:
    nodes_by_text(instance.nodes)
    ids = [node if type(node) is int else str(node) for node in instance.nodes]
    graph: dict[str, Any] = {"format": WITH_LIMITS if instance.limits else FORMAT}
    if instance.inseparable:
        graph = {"format": INSEPARABLE, "inseparable": True}
    if instance.finding is not None:
        graph["finding"] = dict(instance.finding)
    graph |= pins_by_name(instance.pins, ids)

    nodes: list[dict[str, Any]] = [
        {"id": id_, "cost": _number(cost), "capacity": _number(capacity), "demand": _number(demand)}
        for id_, cost, capacity, demand in zip(ids, instance.cost, instance.capacity, instance.demand, strict=True)
    ]
    for row, allowed in zip(nodes, instance.limits, strict=False):
        row.update((field, _number(count)) for field, count in as_attributes(allowed).items())
    for row, (x, y) in zip(nodes, instance.coordinates or (), strict=False):
        row.update(x=x, y=y)
    edges = [{"source": ids[v], "target": ids[u]} for v, u in instance.edges()]
    return {"directed": False, "multigraph": False, "graph": graph, "nodes": nodes, "edges": edges}


def _rows(data: Mapping[str, Any], key: str, name: str) -> list[Any]:
    rows = data.get(key)
    if not isinstance(rows, list):
        raise InputError(f"{name}: expected a list under {key!r}")
    return rows


def _node(row: object, key: str, place: str) -> Node:
    if not isinstance(row, dict):
        raise InputError(f"{place}: expected an object")
    node = row.get(key)
    if isinstance(node, str | int):
        return node
    if isinstance(node, list) and all(isinstance(part, str | int) for part in node):
        return tuple(node)  # networkx writes a tuple, such as a grid's node, as a list
    raise InputError(f"{place}: {key!r} {'is missing' if node is None else 'must be a string or a number'}")


def _text(node: object) -> str:
    return str(tuple(node) if isinstance(node, list) else node)


def _number(value: Quantity | None) -> int | str:
    if value is None:
        return "inf"
    return value.numerator if value.denominator == 1 and value.numerator.bit_length() < 996 else exact_text(value)
