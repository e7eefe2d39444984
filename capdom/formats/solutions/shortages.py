"""What `solve --json` prints for an instance with no plan."""

from collections.abc import Mapping
from typing import Any

from capdom.errors import InputError, Shortage
from capdom.formats.ids import node_finder
from capdom.instance import Instance, Node, Quantity
from capdom.quantity import parse_number


def is_a_shortage(data: Mapping[str, Any]) -> bool:
    return "shortage" in data and "copies" not in data


def shortage_from_json(data: Mapping[str, Any], name: str, instance: Instance) -> Shortage:
    fields, find = data["shortage"], node_finder(instance.nodes)
    if fields is None:
        raise InputError(f"{name}: it has no shortage to check; only a search has shown that there is no plan")
    if not isinstance(fields, dict):
        raise InputError(f"{name}: shortage: expected an object with clients, demand, sites and capacity")

    def nodes(key: str) -> tuple[Node, ...]:
        if not isinstance(fields.get(key), list):
            raise InputError(f"{name}: shortage.{key}: expected a list of ids")
        return tuple(map(find, fields[key]))

    def number(key: str) -> Quantity:
        try:
            return parse_number(fields.get(key))
        except ValueError as error:
            raise InputError(f"{name}: shortage.{key}: {error}") from None

    return Shortage(nodes("clients"), number("demand"), nodes("sites"), number("capacity"))
