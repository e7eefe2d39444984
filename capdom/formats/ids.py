"""In a file, a vertex is known by the text of its id."""

import re
import unicodedata
from collections.abc import Callable, Iterable

from capdom.errors import InputError
from capdom.instance import Node

_WHOLE_FLOAT = re.compile(r"(-?\d+)\.0+", re.ASCII)
_NO_BREAK_SPACE = re.compile("[\u00a0\u2007\u202f]")
_CANNOT_HOLD = {
    ".sol": ("a PACE solution", re.compile(r"\s|\A[cC]?\Z")),
    ".csv": ("CSV", re.compile(r"[\0\ud800-\udfff]")),
    ".graphml": ("GraphML", re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")),
}


def one_spelling(text: str) -> str:
    """Equal for ids that a spreadsheet or pandas has split: `2` and `2.0`, or two spellings of accent or space."""
    if not text.isascii():
        return _NO_BREAK_SPACE.sub(" ", unicodedata.normalize("NFC", text))
    return whole[1] if text.endswith("0") and (whole := _WHOLE_FLOAT.fullmatch(text)) else text


def nodes_by_text(nodes: Iterable[Node]) -> dict[str, Node]:
    by_text: dict[str, Node] = {}
    for node in nodes:
        if (other := by_text.setdefault(str(node), node)) != node:
            raise InputError(f"the nodes {other!r} and {node!r} would have the same id in a file")
    return by_text


def require_writable(ids: Iterable[str], suffix: str, name: str) -> None:
    if suffix in _CANNOT_HOLD:
        kind, forbidden = _CANNOT_HOLD[suffix]
        if (text := next(filter(forbidden.search, ids), None)) is not None:
            raise InputError(f"{name}: {kind} cannot hold the id {text!r}; write JSON")


def node_finder(nodes: Iterable[Node]) -> Callable[[object], Node]:
    """From an id in a solution to its node. An unknown id stays text, for the checker to reject."""
    by_text = nodes_by_text(nodes)
    by_text = {one_spelling(text): node for text, node in by_text.items()} | by_text
    return lambda name: by_text.get(str(name), by_text.get(one_spelling(str(name)), str(name)))
