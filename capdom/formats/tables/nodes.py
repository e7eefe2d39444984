"""A table of nodes, of clients or of sites."""

import re
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from math import cos, radians
from typing import NamedTuple

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, within_limit
from capdom.formats.columns import POSITION, Choices, wanted_names
from capdom.formats.ids import one_spelling
from capdom.formats.spelling import folded
from capdom.formats.tables.blocks import Table, blocks_of
from capdom.formats.tables.headers import CLIENT_COLUMN, HEADER_WITHIN, SITE_COLUMN, find_table, named
from capdom.formats.tables.numerals import plain_columns
from capdom.formats.text import Text
from capdom.wording import option

_ID_COLUMNS = ("id", "osmid", "node", "vertex", "name", "node_id", "nodeid", "objectid")
TOTALS = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totale|mean|average|median|minimum|maximum):?")
_DEGREES = (("longitude", "latitude"), ("long", "lat"), ("lon", "lat"), ("lng", "lat"))
AXES = (("x", "y"), ("x_coord", "y_coord"), *_DEGREES)


class Row(NamedTuple):
    place: str
    cells: dict[str, str]


class Nodes(NamedTuple):
    name: str
    header: Sequence[str]
    delimiter: str
    key: str  # the column that holds the ids
    rows: list[Row]
    notes: list[str]

    def add_to(self, builder: InstanceBuilder, choices: Choices, decimal: str | None) -> None:
        wanted = {folded(name) for name in wanted_names(choices).values() if name}
        numeric = [column for column in self.header if folded(column) in wanted and column != self.key]
        for column in numeric:
            if sum(folded(other) == folded(column) for other in self.header) > 1:
                raise InputError(f"{self.name}: the header has the column {column!r} twice")
        cells = {column: [(place, row[column]) for place, row in self.rows] for column in numeric}
        numbers = plain_columns(cells, self.delimiter, decimal)
        for at, (place, row) in enumerate(self.rows):
            attributes = row | {column: numbers[column][at] for column in numeric}
            node = attributes[self.key] if folded(self.key) in wanted else attributes.pop(self.key)
            builder.add_vertex(node, attributes, place)
        builder.notes += self.notes

    def column_with(self, node: str) -> str | None:
        return next((column for _, row in self.rows for column, cell in row.items() if cell == node), None)

    def refuse_totals(self, in_pairs: Container[int]) -> None:
        if self.rows and len(self.rows) - 1 not in in_pairs:
            place, row = self.rows[-1]
            if TOTALS.fullmatch(folded(row[self.key])):
                raise InputError(f"{place}: {row[self.key]!r} looks like a row of totals; delete it, or rename it")


def read_nodes(text: Text, choices: Choices, ends: Sequence[str], some_ids: Collection[str]) -> Nodes:
    """`ends` names the edge table's columns that refer to this table, and `some_ids` come from them."""
    id_column, notes = choices.get("id"), []
    usual = [named(column) for column in (*_ID_COLUMNS, *ends) if column]
    finders = [named(id_column)] if id_column else [*usual, _client_or_site]
    if table := find_table(text, finders):
        header = [folded(column) for column in table.header]
        keys = dict.fromkeys(table.header[header.index(found[0])] for finder in finders if (found := finder(header)))
        if len(keys) > 1:  # such as `name` and `node_id`
            table = next(_keyed_by(table, keys, some_ids), table)
    elif not id_column and (table := _with_an_unusual_key(text, choices, some_ids)):
        notes.append(f"the ids are read from the column {table.keys[0]!r}")
    if table is None:
        raise InputError(
            f"{text.name}: no header with a column {id_column or 'id'!r} in the first {HEADER_WITHIN} rows; "
            f"{option('id')} names another"
        )
    rows: list[Row] = []
    for lines, columns in blocks_of(table):
        for line, *cells in zip(lines, *columns, strict=True):
            named_cells = {column: cell for column, cell in zip(table.header, cells, strict=True) if column}
            rows.append(Row(f"{text.name}: line {line}", named_cells))
        within_limit(len(rows), text.name)
    return Nodes(text.name, table.header, table.delimiter, table.keys[0], rows, table.title_notes() + notes)


def _client_or_site(cells: Sequence[str]) -> Sequence[str] | None:
    fitting = [cell for cell in cells if CLIENT_COLUMN.fullmatch(cell) or SITE_COLUMN.fullmatch(cell)]
    return [cell for cell in fitting if cell not in ("demand", "supply")][:1] or None


def _with_an_unusual_key(text: Text, choices: Choices, some_ids: Collection[str]) -> Table | None:
    """A column of values shows which row is the header. Just one of the other columns must hold the ids."""
    values = [folded(name) for name in (*wanted_names(choices).values(), *chain(*AXES)) if name]
    if not some_ids or (table := find_table(text, [named(value) for value in values])) is None:
        return None
    fitting = list(_keyed_by(table, [one for one in table.header if one and folded(one) not in values], some_ids))
    return fitting[0] if len(fitting) == 1 else None


def _keyed_by(table: Table, keys: Iterable[str], some_ids: Collection[str]) -> Iterator[Table]:
    """With each of these columns that holds the ids which the edges use."""
    wanted = set(map(one_spelling, some_ids))
    for key in keys:
        keyed, at = table._replace(keys=[key]), table.header.index(key)
        with suppress(InputError):  # an empty cell rules the column out
            if wanted <= {one_spelling(cell) for block in blocks_of(keyed) for cell in block.columns[at]}:
                yield keyed


def give_positions(tables: Sequence[Nodes]) -> None:
    """Gives each row its place in pictures. A degree of longitude is shortened as on a map of the region."""
    shortening = None
    for nodes in tables:
        columns = {folded(column): column for column in nodes.header}
        axes = next((pair for pair in AXES if columns.keys() >= {*pair}), ())
        for _, row in nodes.rows if axes else ():
            with suppress(ValueError):
                x, y = (float(row[columns[axis]].replace(",", ".")) for axis in axes)
                if axes in _DEGREES:
                    shortening = shortening or cos(radians(y))
                    x *= shortening
                row[POSITION] = f"{x!r} {y!r}"
