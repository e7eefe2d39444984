"""The values in a solution's JSON. What cannot be read is an InputError; what is only wrong is for the checker."""

from typing import Any

from capdom.errors import InputError
from capdom.formats.ids import node_finder
from capdom.instance import Instance, Node, Quantity
from capdom.quantity import MAX_DIGITS, parse_number


class Values:
    """Each method takes a value, and its place in the file."""

    def __init__(self, name: str, instance: Instance) -> None:
        self.name, self.node = name, node_finder(instance.nodes)
        self.notes: list[str] = []
        # A price or a cost is made of products and quotients of the instance's values, and so is longer than any.
        given = {*instance.cost, *filter(None, instance.capacity), *instance.demand}
        bits = sum(one.numerator.bit_length() + one.denominator.bit_length() for one in given)
        self._most_digits = MAX_DIGITS + 3 * bits
        self._known: dict[str, Quantity] = {}  # a proof repeats its prices many times

    def shaped(self, value: Any, place: str, kind: type, expected: str, keys: tuple[str, ...] = ()) -> Any:
        if not isinstance(value, kind):
            raise InputError(f"{self.name}: {place}: expected {expected}")
        for key in value if keys else ():  # type: ignore[attr-defined]
            if key not in keys:
                raise InputError(f"{self.name}: {place}: unknown key {key!r}; expected {expected}")
        return value

    def number(self, value: object, place: str) -> Quantity:
        try:
            if isinstance(value, str) and value not in self._known:
                self._known[value] = parse_number(value, self._most_digits)
            return self._known[value] if isinstance(value, str) else parse_number(value)
        except ValueError as error:
            raise InputError(f"{self.name}: {place}: {error}") from None

    def nodes(self, value: object, place: str) -> tuple[Node, ...]:
        return tuple(map(self.node, self.shaped(value, place, list, "a list of ids")))

    def by_vertex(self, value: object, place: str) -> dict[Node, Quantity]:
        rows = self.shaped(value, place, dict, "an object of ids and numbers")
        return {self.node(node): self.number(one, f"{place}[{node!r}]") for node, one in rows.items()}
