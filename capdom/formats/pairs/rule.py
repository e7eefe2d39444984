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

    def __post_init__(self) -> None:
        if self.distance is not None and self.radius is None:
            raise InputError(f"{option('distance')} needs {option('within')}, the longest distance that is an edge")
        if self.every_row and self.selects:
            raise InputError(f"{flag('every_row')} cannot go with {option('within')} or {option('where')}")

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


def radius_of(within: object) -> Quantity | float:
    try:
        return inf if (finite := parse_capacity(within)) is None else finite
    except ValueError as error:
        raise InputError(f"{option('within', within)}: {error}; give it in the table's own unit") from None


def flag(keyword: str, value: bool = True) -> str:
    """An option that takes no value, as this caller would write it."""
    if not in_a_command():
        return option(keyword, value)
    return "--one-sided" if (keyword, value) == ("two_sided", False) else option(keyword)


def transposing() -> str:
    return f"{option('source', 'columns')} with {option('target', 'rows')}"


def matrix_options() -> str:
    return (
        f"{option('within')} with a radius reads distances, "
        f"and {flag('two_sided')} reads rows as clients and columns as sites"
    )
