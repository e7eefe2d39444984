"""A solution's `proof` in JSON."""

from collections.abc import Iterator, Mapping
from typing import Any

from capdom.errors import InputError
from capdom.formats.solutions.values import Values
from capdom.instance import Node, Quantity
from capdom.quantity import exact_text
from capdom.solution import Patch, Proof

MOST_ENTRIES = 10_000_000
"""Servers, branches, leaves and prices together."""


def require_checkable(proof: object) -> None:
    if not isinstance(proof, Proof):
        raise InputError(f"a proof must come from solve or read_solution, and not be a {type(proof).__name__}")
    items = (1 + len(item) if isinstance(item, Mapping) else 1 for patch in proof.patches for item in patch.tree)
    entries = len(proof.prices or ()) + sum(len(patch.servers) for patch in proof.patches) + sum(items)
    if entries > MOST_ENTRIES:
        raise InputError(f"the proof has {entries:,} entries, and the limit is {MOST_ENTRIES:,}")


def nodes_in(proof: Proof) -> Iterator[Node]:
    yield from proof.prices or ()
    for patch in proof.patches:
        yield from patch.servers
        for item in patch.tree:
            yield from item if isinstance(item, Mapping) else item[:1]


def proof_to_json(proof: Proof) -> dict[str, Any]:
    def by_vertex(prices: Mapping[Node, Quantity]) -> dict[str, str]:
        return {str(node): exact_text(price) for node, price in prices.items()}

    def branch(node: Node, k: Quantity) -> list[str | int]:
        return [str(node), int(k) if k.denominator == 1 and -(2**53) < k < 2**53 else exact_text(k)]

    data: dict[str, Any] = {} if proof.bound is None else {"bound": exact_text(proof.bound)}
    if proof.prices is not None:
        data["prices"] = by_vertex(proof.prices)
    data["patches"] = [
        {
            "servers": list(map(str, patch.servers)),
            "tree": [by_vertex(item) if isinstance(item, Mapping) else branch(*item) for item in patch.tree],
        }
        for patch in proof.patches
    ]
    return data


def proof_from_json(data: object, values: Values) -> Proof:
    def item(value: object, place: str) -> tuple[Node, Quantity] | dict[Node, Quantity]:
        if isinstance(value, list) and len(value) == 2:
            return values.node(value[0]), values.number(value[1], place)
        prices = values.shaped(value, place, dict, "a branch [server, copies], or an object of prices")
        return values.by_vertex(prices, place)

    def patch(value: object, place: str) -> Patch:
        fields = values.shaped(value, place, dict, "an object with servers and a tree", ("servers", "tree"))
        servers = values.nodes(fields.get("servers"), f"{place}.servers")
        tree = values.shaped(fields.get("tree"), f"{place}.tree", list, "a list")
        return Patch(servers, tuple(item(one, f"{place}.tree[{at}]") for at, one in enumerate(tree)))

    keys = "bound", "prices", "patches"
    fields = values.shaped(data, "proof", dict, "an object with bound, prices and patches", keys)
    patches = values.shaped(fields.get("patches", []), "proof: patches", list, "a list")
    return Proof(
        patches=tuple(patch(one, f"proof: patches[{at}]") for at, one in enumerate(patches)),
        prices=None if fields.get("prices") is None else values.by_vertex(fields["prices"], "proof: prices"),
        bound=None if fields.get("bound") is None else values.number(fields["bound"], "proof: bound"),
    )
