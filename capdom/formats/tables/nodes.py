"""A table of nodes, of clients or of sites."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from math import cos, radians
from typing import NamedTuple

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, within_limit
from capdom.formats.columns import POSITION, Choices, folded, wanted_names
from capdom.formats.ids import one_spelling
from capdom.formats.tables.blocks import Table, blocks_of
from capdom.formats.tables.headers import CLIENT_COLUMN, HEADER_WITHIN, SITE_COLUMN, Finder, find_table, named
from capdom.formats.tables.numerals import plain_columns
from capdom.formats.text import Text
from capdom.wording import option

_ID_COLUMNS = ("id", "osmid", "node", "vertex", "name", "node_id", "nodeid", "objectid")
TOTALS = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totale|mean|average|median|minimum|maximum):?")
_DEGREES = (("longitude", "latitude"), ("long", "lat"), ("lon", "lat"), ("lng", "lat"))


class Row(NamedTuple):
    place: str
    cells: dict[str, str]


class Nodes(NamedTuple):
    table: Table
    key: str  # the column that holds the ids
    rows: list[Row]
    notes: list[str]

    def add_to(self, builder: InstanceBuilder, choices: Choices, decimal: str | None) -> None:
        wanted = {folded(name) for name in wanted_names(choices).values() if name}
        header = self.table.header
        numeric = [column for column in header if folded(column) in wanted and column != self.key]
        for column in numeric:
            if sum(folded(other) == folded(column) for other in header) > 1:
                raise InputError(f"{self.table.text.name}: the header has the column {column!r} twice")
        cells = {column: [(place, row[column]) for place, row in self.rows] for column in numeric}
        numbers = plain_columns(cells, self.table.delimiter, decimal)
        for at, (place, row) in enumerate(self.rows):
            builder.add_vertex(row[self.key], row | {column: numbers[column][at] for column in numeric}, place)
        builder.notes += self.notes

    def column_with(self, node: str) -> str | None:
        return next((column for _, row in self.rows for column, cell in row.items() if cell == node), None)

    def refuse_totals(self) -> None:
        """For a table whose last row is in no pair."""
        place, row = self.rows[-1]
        if TOTALS.fullmatch(folded(row[self.key])):
            raise InputError(f"{place}: {row[self.key]!r} looks like a row of totals; delete it, or rename it")


def has_column(text: Text, column: object) -> bool:
    return find_table(text, [named(column)]) is not None


def read_nodes(text: Text, id_column: object, ends: Sequence[str], some_ids: Collection[str]) -> Nodes:
    """`ends` names the edge table's columns that refer to this table, and `some_ids` come from them."""
    usual = [named(column) for column in (*_ID_COLUMNS, *ends) if column]
    finders = [named(id_column)] if id_column else [*usual, _client_or_site]
    if (table := find_table(text, finders)) is None:
        raise InputError(
            f"{text.name}: no header with a column {id_column or 'id'!r} in the first {HEADER_WITHIN} rows; "
            f"{option('id')} names another"
        )
    table = _with_the_fitting_key(table, finders, some_ids)
    rows: list[Row] = []
    for lines, columns in blocks_of(table):
        for line, *cells in zip(lines, *columns, strict=True):
            named_cells = {column: cell for column, cell in zip(table.header, cells, strict=True) if column}
            rows.append(Row(f"{text.name}: line {line}", named_cells))
        within_limit(len(rows), text.name)
    return Nodes(table, table.keys[0], rows, table.title_notes())


def _client_or_site(cells: Sequence[str]) -> Sequence[str] | None:
    fitting = [cell for cell in cells if CLIENT_COLUMN.fullmatch(cell) or SITE_COLUMN.fullmatch(cell)]
    return [cell for cell in fitting if cell not in ("demand", "supply")][:1] or None


def _with_the_fitting_key(table: Table, finders: Sequence[Finder], some_ids: Collection[str]) -> Table:
    """Of several usual columns, such as `name` and `node_id`, the first that holds the ids which the edges use."""
    header = [folded(column) for column in table.header]
    places = dict.fromkeys(header.index(found[0]) for finder in finders if (found := finder(header)))
    wanted = set(map(one_spelling, some_ids))
    for at in places if len(places) > 1 else ():
        keyed = table._replace(keys=[table.header[at]])
        with suppress(InputError):  # an empty cell rules the column out
            if wanted <= {one_spelling(cell) for block in blocks_of(keyed) for cell in block.columns[at]}:
                return keyed
    return table


def give_positions(tables: Sequence[Nodes]) -> None:
    """Gives each row its place in pictures. A degree of longitude is shortened as on a map of the region."""
    shortening = None
    for nodes in tables:
        columns = {folded(column): column for column in nodes.table.header}
        axes = next((pair for pair in (("x", "y"), ("x_coord", "y_coord"), *_DEGREES) if columns.keys() >= {*pair}), ())
        for _, row in nodes.rows if axes else ():
            with suppress(ValueError):
                x, y = (float(row[columns[axis]].replace(",", ".")) for axis in axes)
                if axes in _DEGREES:
                    shortening = shortening or cos(radians(y))
                    x *= shortening
                row[POSITION] = f"{x!r} {y!r}"
