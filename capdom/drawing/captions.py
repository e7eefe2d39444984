"""What a picture says of the vertices' values. One that they all share is said once, and a default not at all."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from capdom.errors import printable
from capdom.instance import ANY_NUMBER, Instance, Quantity, Range, Vertex
from capdom.quantity import approximate, exact_text
from capdom.solution import Solution

VALUES_UP_TO = 20  # vertices
_LONGEST_ID = 18  # characters
_LONGEST_NUMBER = 13  # characters; a longer one is rounded
_LONGEST_VALUES = 20  # characters beside a vertex; more would need a picture that is mostly empty
_LONGEST_NOTE = 80  # characters in a line
_DEFAULTS = {"cost": 1, "capacity": None, "demand": 1}


@dataclass(frozen=True)
class Captions:
    ids: Mapping[Vertex, str]
    values: Mapping[Vertex, str]  # those in which the vertices differ
    remarks: Sequence[str]

    def choices(self) -> dict[Vertex, list[str]]:
        """For each vertex, its whole label and then a shorter one. Long values are all left to the notes."""
        lines = (line for text in self.values.values() for line in text.split("\n"))
        beside = self.values if max(map(len, lines), default=0) <= _LONGEST_VALUES else {}
        return {v: [f"{name}\n{beside[v]}", name] if v in beside else [name] for v, name in self.ids.items()}

    def notes(self, shown: Mapping[Vertex, str]) -> list[str]:
        """The lines under the picture. They hold the values for which the labels had no room."""
        left_out = (v for v, text in self.values.items() if not shown.get(v, "").endswith(f"\n{text}"))
        entries = [f"{self.ids[v]}: {', '.join(self.values[v].splitlines())}" for v in left_out]
        in_a_line = max(1, _LONGEST_NOTE // max(map(len, entries), default=1))
        lines = ("; ".join(entries[first : first + in_a_line]) for first in range(0, len(entries), in_a_line))
        return [*self.remarks, *lines]


def captions_of(instance: Instance, *, values_up_to: int = VALUES_UP_TO, exact: bool = False) -> Captions:
    """With `exact`, no id is shortened and no number rounded."""
    number = _in_full if exact else _in_short
    columns = {"cost": instance.cost, "capacity": instance.capacity, "demand": instance.demand}
    varying = {name: column for name, column in columns.items() if len(set(column)) > 1}
    shared = [
        f"{name} {number(column[0])}"
        for name, column in columns.items()
        if len(set(column)) == 1 and column[0] != _DEFAULTS[name]
    ]
    limits_vary = len(set(instance.limits)) > 1
    if instance.limits and not limits_vary:
        shared.append(_copies(instance.limits[0]))

    def own_lines(v: Vertex) -> Iterator[str]:
        if varying:
            yield f"({', '.join(number(column[v]) for column in varying.values())})"
        if limits_vary and instance.limits[v] != ANY_NUMBER and (instance.capacity[v] != 0 or instance.limits[v][0]):
            yield _copies(instance.limits[v])

    has_values = len(instance.nodes) <= values_up_to
    remarks = []
    if varying and has_values:
        remarks.append(f"In brackets: {', '.join(varying)}")
    if shared:
        remarks.append(f"Every vertex: {', '.join(shared)}")
    if instance.inseparable:
        remarks.append("Demand is inseparable")
    values = {v: text for v in instance.vertices if has_values and (text := "\n".join(own_lines(v)))}
    return Captions(ids(instance, exact=exact), values, remarks)


def ids(instance: Instance, *, exact: bool = False) -> dict[Vertex, str]:
    texts = (printable(str(node)) for node in instance.nodes)
    return {
        v: text if exact or len(text) <= _LONGEST_ID else f"{text[: _LONGEST_ID - 1]}…" for v, text in enumerate(texts)
    }


def is_a_set(instance: Instance, solution: Solution) -> bool:
    """Whether this is plain domination, perhaps with costs. The set then says all, and flows would only hide it."""
    if len(set(instance.demand)) != 1 or any(count not in (0, 1) for count in solution.copies.values()):
        return False
    return all(
        capacity is None or capacity >= instance.demand[0] * (1 + len(near))
        for capacity, near in zip(instance.capacity, instance.neighbours, strict=True)
    )


def _in_full(value: Quantity | None) -> str:
    return "∞" if value is None else exact_text(value)


def _in_short(value: Quantity | None) -> str:
    """A decimal if that is exact, else a fraction if that is short. It has no comma, since it may stand in a list."""
    if value is None:
        return _in_full(value)
    decimal = approximate(value).replace(",", "")
    if Fraction(decimal) == value:
        return decimal
    return _in_full(value) if len(_in_full(value)) <= _LONGEST_NUMBER else f"≈{decimal}"


def _copies(limits: Range) -> str:
    least, most = limits
    if least == most:
        return f"copies {_in_short(least)}"
    return f"copies {_in_short(least)} " + ("or more" if most is None else f"to {_in_short(most)}")
