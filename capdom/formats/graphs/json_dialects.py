"""Other programs' JSON, brought into the native shape: Cytoscape's, graphology's and d3's."""

from collections.abc import Mapping
from typing import Any

from capdom.errors import InputError
from capdom.formats.columns import FIELDS, Choices
from capdom.formats.spelling import folded
from capdom.wording import option

_GEOMETRY = ("FeatureCollection", "Feature", "GeometryCollection", "Topology")
_NAMES = ("key", "name", "label", "index", "node")
BY_POSITION = "position"


def as_node_link(data: Mapping[str, Any], name: str, choices: Choices) -> Mapping[str, Any]:
    if "nodes" not in data and data.get("type") in _GEOMETRY:
        kind = "TopoJSON" if data["type"] == "Topology" else "GeoJSON"
        raise InputError(f"{name}: this is {kind}, which has shapes and no edges; save their neighbours, say as .gal")
    if "elements" in data and "nodes" not in data:
        data = _from_cytoscape(data, name)
    if data.get("edges") and data.get("links") and data["edges"] != data["links"]:
        raise InputError(f"{name}: 'edges' and 'links' both list edges, and they differ")
    key = "links" if "links" in data and not data.get("edges") else "edges"
    nodes, edges = data.get("nodes"), data.get(key)
    if not all(isinstance(rows, list) and all(isinstance(row, dict) for row in rows) for rows in (nodes, edges)):
        return data  # the reader names what is wrong
    nodes = [_flat(row, name) if "attributes" in row or "data" in row else row for row in data["nodes"]]
    is_graphology = bool(nodes) and all("key" in row and "id" not in row for row in data["nodes"])
    column = choices.get("id") or _id_column(nodes, data[key], name, is_graphology=is_graphology)
    if column == BY_POSITION:
        nodes = [row | {"id": number} for number, row in enumerate(nodes)]
    elif column != "id":
        if not all(column in row for row in nodes):
            raise InputError(f"{name}: {option('id', column)}: not every node has that key")
        nodes = [row | {"id": row[column]} for row in nodes]
    options = data.get("options")
    directed = data.get("directed") is True or (isinstance(options, dict) and options.get("type") == "directed")
    return {"graph": data.get("graph"), "directed": directed, "nodes": nodes, key: edges}


def _from_cytoscape(data: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Elements come grouped, or in one list."""
    elements = data["elements"]
    groups = [elements.get(kind, []) for kind in ("nodes", "edges")] if isinstance(elements, dict) else [elements]
    for group in groups:
        if not isinstance(group, list) or not all(
            isinstance(row, dict) and isinstance(row.get("data"), dict) for row in group
        ):
            raise InputError(f"{name}: elements: expected Cytoscape's lists of objects, each with its 'data'")
    if len(groups) == 1:
        is_edge = [row["group"] == "edges" if "group" in row else _has_ends(row["data"]) for row in elements]
        groups = [[row for row, kind in zip(elements, is_edge, strict=True) if kind == edge] for edge in (False, True)]
    nodes = [(row["position"] if isinstance(row.get("position"), dict) else {}) | row["data"] for row in groups[0]]
    return {"directed": data.get("directed"), "nodes": nodes, "edges": [row["data"] for row in groups[1]]}


def _has_ends(data: Mapping[str, Any]) -> bool:
    """Without an id it can be no node, so that it is an edge even if one end is missing."""
    return "target" in data and ("source" in data or "id" not in data)


def _flat(row: dict[str, Any], name: str) -> dict[str, Any]:
    """graphology and others keep a node's values one level down."""
    for key in ("attributes", "data"):
        if isinstance(inner := row.get(key), dict):
            if both := [field for field in FIELDS if field in row and field in inner]:
                raise InputError(f"{name}: a node has {both[0]!r} both in {key!r} and beside it")
            row = inner | {field: value for field, value in row.items() if field != key}
    return row


def _id_column(nodes: list[dict[str, Any]], edges: list[dict[str, Any]], name: str, *, is_graphology: bool) -> str:
    """With no `id`, an edge's ends are the nodes' names, or else their positions, as d3 has it.

    Beside graphology's `key`, an `id` among the attributes is just another value.
    """
    if not nodes or any("id" in row for row in nodes):
        return "key" if is_graphology else "id"
    ends = [row.get(end) for row in edges for end in ("source", "target")]
    named, positions = set(map(str, ends)), list(map(str, range(len(nodes))))
    fitting = {}
    for key in nodes[0]:
        if (folded(key) in _NAMES or folded(key).endswith("id")) and all(key in row for row in nodes):
            values = [str(row[key]) for row in nodes]
            if len(set(values)) == len(values) and named <= set(values) and (ends or key == "key"):
                fitting[key] = values
    if "key" in fitting:
        return "key"
    if not fitting or (named <= set(positions) and not any(isinstance(end, str) for end in ends)):
        fitting = {BY_POSITION: positions} | fitting
    if len(set(map(tuple, fitting.values()))) > 1:
        picks = " or ".join(option("id", key) for key in fitting)
        raise InputError(f"{name}: the nodes have no 'id', and the edges' ends fit more than one reading: give {picks}")
    return next(iter(fitting))
