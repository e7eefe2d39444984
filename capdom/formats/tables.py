"""A node table (id, cost, capacity, demand) with an edge table (source, target)."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path

from capdom.building import InstanceBuilder
from capdom.errors import InputError
from capdom.formats.files import read_text
from capdom.instance import Instance


def read_tables(nodes: Path, edges: Path) -> Instance:
    builder = InstanceBuilder()
    for place, row in _rows(nodes, ("id",)):
        builder.add_vertex(row["id"], row, place)
    for place, row in _rows(edges, ("source", "target")):
        builder.add_edge(row["source"], row["target"], place)
    return builder.build({}, str(nodes))


def _rows(path: Path, required: tuple[str, ...]) -> Iterator[tuple[str, dict[str, str]]]:
    reader = csv.reader(io.StringIO(read_text(path), newline=""), strict=True)
    try:
        header = [cell.strip().lower() for cell in next(reader, [])]
        for column in required:
            if column not in header:
                raise InputError(f"{path}: line 1: the header has no column {column!r}")
        for cells in reader:
            place = f"{path}: line {reader.line_num}"
            if not any(cell.strip() for cell in cells):
                continue
            if len(cells) != len(header):
                raise InputError(f"{place}: {len(cells)} cells, but the header has {len(header)}")
            row = {column: cell.strip() for column, cell in zip(header, cells, strict=True)}
            for column in required:
                if not row[column]:
                    raise InputError(f"{place}: {column} is empty")
            yield place, row
    except csv.Error as error:
        raise InputError(f"{path}: line {reader.line_num}: broken CSV: {error}") from None
