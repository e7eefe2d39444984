"""In a file, a vertex is known by the text of its id."""

from collections.abc import Callable, Iterable

from capdom.errors import InputError
from capdom.instance import Node


def nodes_by_text(nodes: Iterable[Node]) -> dict[str, Node]:
    by_text: dict[str, Node] = {}
    for node in nodes:
        if (other := by_text.setdefault(str(node), node)) != node:
            raise InputError(f"the nodes {other!r} and {node!r} would have the same id in a file")
    return by_text


def node_finder(nodes: Iterable[Node]) -> Callable[[object], Node]:
    """From an id in a solution to its node. An unknown id stays text, for the checker to reject."""
    by_text = nodes_by_text(nodes)
    return lambda name: by_text.get(str(name), str(name))
