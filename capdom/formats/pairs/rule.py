"""The options that say which pairs are edges."""

from dataclasses import dataclass
from math import inf

from capdom.errors import InputError
from capdom.instance import Quantity
from capdom.quantity import parse_capacity
from capdom.wording import in_a_command, option


@dataclass(frozen=True)
class Rule:
    radius: Quantity | float | None = None  # exact; the only float is inf
    distance: str | None = None  # its column
    where: str | None = None  # a column of truth values
    every_row: bool = False
    two_sided: bool | None = None  # None: the table must show it
    decimal: str | None = None
    format: str | None = None

    @property
    def selects(self) -> bool:
        return self.radius is not None or self.where is not None

    @property
    def needs_a_table(self) -> bool:
        return self.selects or bool(self.two_sided)

    def check_format(self, format: str | None, name: str) -> None:
        if self.needs_a_table and format not in (None, "edges", "matrix"):
            given = (
                option("within") if self.radius is not None else option("where") if self.where else flag("two_sided")
            )
            raise InputError(f"{name}: {given} is for an edge table or a matrix, and this is read as {format}")


NO_RULE = Rule()


def edge_rule(
    within: object,
    distance: str | None,
    where: str | None,
    *,
    every_row: bool,
    two_sided: bool | None,
    decimal: str | None,
    format: str | None,
) -> Rule:
    if distance is not None and within is None:
        raise InputError(f"{option('distance')} needs {option('within')}, the longest distance that is an edge")
    if every_row and (within is not None or where is not None):
        raise InputError(f"{flag('every_row')} cannot go with {option('within')} or {option('where')}")
    radius: Quantity | float | None = None
    if within is not None:
        try:
            radius = inf if (finite := parse_capacity(within)) is None else finite
        except ValueError as error:
            raise InputError(f"{option('within', within)}: {error}; give it in the table's own unit") from None
    return Rule(radius, distance, where, every_row, two_sided, decimal, format)


def flag(keyword: str, value: bool = True) -> str:
    """An option that takes no value, as this caller would write it."""
    if not in_a_command():
        return option(keyword, value)
    return "--one-sided" if (keyword, value) == ("two_sided", False) else option(keyword)


def as_a_matrix() -> str:
    return f"if it is a matrix, {matrix_options()}"


def transposing() -> str:
    return f"{option('source', 'columns')} with {option('target', 'rows')}"


def matrix_options() -> str:
    return (
        f"{option('within')} with a radius reads distances, "
        f"and {flag('two_sided')} reads rows as clients and columns as sites"
    )
