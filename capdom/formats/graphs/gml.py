"""GML. networkx's reader rounds values to floats, and rejects a repeated edge or a repeated label."""

import html
import re
from typing import Any, TypeAlias

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, without_pins
from capdom.formats.columns import Choices, wanted_names
from capdom.formats.spelling import folded
from capdom.formats.xml_text import MAX_NESTING, once_each
from capdom.instance import Instance

Entries: TypeAlias = list[tuple[str, Any, str]]
"""Key, value (text, or more entries) and place."""

_TOKEN = re.compile(r'#[^\n\r]*|"[^"]*"|[\[\]"\n]|[^\s\[\]"]+')


def read_graph(text: str, name: str, choices: Choices) -> Instance:
    """Vertices are known by their labels if each has its own, and otherwise by their ids."""
    graphs = [value for key, value, _ in _parse(text, name) if key == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise InputError(f"{name}: expected one 'graph [ ... ]', not {len(graphs)}")
    single = {"id", "label", "source", "target", *(folded(one) for one in wanted_names(choices).values() if one)}
    nodes, edges = (
        [(_fields(v, place, single), place) for key, v, place in graphs[0] if key.lower() == kind]
        for kind in ("node", "edge")
    )
    labelled = len({fields["label"] for fields, _ in nodes if "label" in fields}) == len(nodes)

    builder, names = InstanceBuilder(choices), dict[str, str]()
    for fields, place in nodes:
        if "id" not in fields or fields["id"] in names:
            raise InputError(f"{place}: this node's id is missing or repeated")
        names[fields["id"]] = fields["label" if labelled else "id"]
        builder.add_vertex(names[fields["id"]], fields, place)
    for fields, place in edges:
        for end in ("source", "target"):
            if fields.get(end) not in names:
                raise InputError(f"{place}: the edge's {end} is an unknown vertex, {fields.get(end)!r}")
    builder.add_edges((names[fields["source"]], names[fields["target"]], place) for fields, place in edges)
    whole = _fields(graphs[0], name, {"directed", "inseparable"})
    return builder.build(without_pins(whole), name, directed=whole.get("directed") == "1")


def _fields(entries: Entries | str, place: str, single: set[str]) -> dict[str, str]:
    """The plain values, with the x and y under `graphics`.

    GML writes a list by repeating its key, so only the keys that capdom reads must be `single`.
    """
    if isinstance(entries, str):
        raise InputError(f"{place}: expected [ ... ]")
    once_each(entry for entry in entries if folded(entry[0]) in single)
    drawn = [entry for key, value, _ in entries if key == "graphics" and isinstance(value, list) for entry in value]
    kept = [*(entry for entry in drawn if entry[0] in ("x", "y")), *entries]
    return {key: value if isinstance(value, str) else "[ ... ]" for key, value, _ in kept if key != "graphics"}


def _parse(text: str, name: str) -> Entries:
    path: list[Entries] = [[]]
    key, line = None, 1
    for match in _TOKEN.finditer(text):
        token, place = match[0], f"{name}: line {line}"
        line += token.count("\n")
        if token[0] in "#\n":
            continue
        if token == '"' or (token == "]" and (key is not None or len(path) == 1)) or (key is None and token[0] in '["'):
            raise InputError(f"{place}: broken GML: unexpected {token[:40]!r}")
        if token == "]":
            path.pop()
        elif key is None:
            key = token
        else:
            value: Entries | str = [] if token == "[" else _unescaped(token.strip('"'))
            path[-1].append((key, value, place))
            key = None
            if isinstance(value, list):
                path.append(value)
            if len(path) > MAX_NESTING:
                raise InputError(f"{place}: nested more than {MAX_NESTING} deep")
    if key is not None or len(path) > 1:
        raise InputError(f"{name}: line {line}: broken GML: the file ends too early")
    return path[0]


def _unescaped(text: str) -> str:
    return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), text)
