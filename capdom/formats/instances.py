"""Reading and writing an instance."""

import os
from dataclasses import replace
from os import PathLike
from pathlib import Path

from capdom.errors import InputError
from capdom.formats import tables
from capdom.formats.building import Source, as_instance
from capdom.formats.columns import Choice
from capdom.formats.files import decode, name_of, read_bytes, without_first_lines
from capdom.formats.graphs import native
from capdom.formats.json_text import dump_json
from capdom.formats.names import SUFFIXES
from capdom.formats.notes import warn_of
from capdom.formats.recognition import parse_instance
from capdom.formats.writing import write_atomically
from capdom.instance import Instance
from capdom.quantity import whole_number


def read_instance(
    path: str | PathLike[str],
    *,
    edges: str | PathLike[str] | None = None,
    cost: Choice = None,
    capacity: Choice = None,
    demand: Choice = None,
    min_copies: Choice = None,
    max_copies: Choice = None,
    decimal: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    id: str | None = None,
    source: str | None = None,
    target: str | None = None,
    skip_lines: int | None = None,
) -> Instance:
    """Read a graph file (`-` is standard input), a folder with nodes.csv and edges.csv, or a node table with `edges`.

    `cost`, `capacity`, `demand`, `min_copies` and `max_copies` each name another attribute to read, or give one number
    for all vertices. `id`, `source` and `target` name the columns that hold ids. `decimal` ("point" or "comma"),
    `encoding`, `format` and `skip_lines` settle what the file leaves open. What is dropped or ignored is an
    InputWarning.
    """
    path, skipped = Path(path), whole_number(skip_lines or 0, "skip_lines")
    choices = {"cost": cost, "capacity": capacity, "demand": demand, "min_copies": min_copies, "max_copies": max_copies}
    choices |= {"id": id, "source": source, "target": target}
    if format not in (None, *SUFFIXES) or decimal not in (None, "point", "comma"):
        raise InputError(f"format must be one of {', '.join(SUFFIXES)}, and decimal must be point or comma")
    if paths := tables_of(path, None if edges is None else Path(edges)):
        (nodes, node_notes), (links, edge_notes) = (decode(read_bytes(one), name_of(one), encoding) for one in paths)
        nodes = without_first_lines(nodes, skipped)
        instance = tables.read_tables(nodes, name_of(paths[0]), links, name_of(paths[1]), choices, decimal)
        instance = replace(instance, notes=(*node_notes, *edge_notes, *instance.notes), format="node and edge tables")
    else:
        instance = parse_instance(read_bytes(path), name_of(path), choices, encoding, format, skipped)
    warn_of(instance.notes, name_of(path))
    return instance


def tables_of(path: Path, edges: Path | None) -> tuple[Path, Path] | None:
    """The node table and the edge table, if the instance is in two."""
    if os.path.isdir(path):
        return tables.table_in(path, "nodes"), edges or tables.table_in(path, "edges")
    return None if edges is None else (path, edges)


def write_instance(graph: Source, path: str | PathLike[str]) -> None:
    """Write native JSON, atomically."""
    write_atomically(Path(path), dump_json(native.instance_to_json(as_instance(graph))))
