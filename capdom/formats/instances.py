"""Reading and writing an instance."""

import os
import re
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from pathlib import Path

from capdom.conversion import Source, as_instance
from capdom.errors import InputError
from capdom.formats.columns import Choice
from capdom.formats.files import name_of, rewindable
from capdom.formats.graphs import native
from capdom.formats.json_text import dump_json
from capdom.formats.names import SUFFIXES
from capdom.formats.notes import warn_of
from capdom.formats.pairs.rule import Rule, flag, radius_of
from capdom.formats.recognition import parse_instance, parse_tables
from capdom.formats.tables.blocks import cells_of_any_length
from capdom.formats.text import Text
from capdom.formats.writing import write_atomically
from capdom.instance import Instance
from capdom.quantity import whole_number
from capdom.wording import option


def read_instance(
    path: str | PathLike[str],
    *,
    edges: str | PathLike[str] | None = None,
    sites: str | PathLike[str] | None = None,
    two_sided: bool | None = None,
    within: str | float | Fraction | None = None,
    distance: str | None = None,
    where: str | None = None,
    every_row: bool = False,
    cost: Choice = None,
    capacity: Choice = None,
    demand: Choice = None,
    min_copies: Choice = None,
    max_copies: Choice = None,
    inseparable: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
    id: str | None = None,
    source: str | None = None,
    target: str | None = None,
    skip_lines: int | None = None,
) -> Instance:
    """Read a graph file (`-` is standard input), a folder with nodes.csv and edges.csv, or a node table with `edges`.

    With the table `sites`, `path` is the table of clients. `two_sided` says whether sources are clients and targets
    are sites. A row of the edge table is an edge if its `distance` column is at most `within`, if its column `where`
    holds 1 or TRUE, or, with `every_row`, in any case.

    `cost`, `capacity`, `demand`, `min_copies` and `max_copies` each name another attribute to read, or give one number
    for all vertices. `id`, `source` and `target` name the columns that hold ids. `decimal` ("point" or "comma"),
    `encoding`, `format` and `skip_lines` settle what the file leaves open. What is dropped or ignored is an
    InputWarning. With `inseparable`, each client must be served by a single server, whatever the file says.
    """
    path, skipped = Path(path), whole_number(skip_lines or 0, "skip_lines")
    choices = {"cost": cost, "capacity": capacity, "demand": demand, "min_copies": min_copies, "max_copies": max_copies}
    choices |= {"id": id, "source": source, "target": target}
    if format not in (None, *SUFFIXES) or decimal not in (None, "point", "comma"):
        raise InputError(f"format must be one of {', '.join(SUFFIXES)}, and decimal must be point or comma")
    if sites is not None and two_sided is False:
        raise InputError(f"{option('sites')} makes two sides, so it cannot go with {flag('two_sided', False)}")
    two_sided = True if sites is not None else two_sided
    rule = Rule(None if within is None else radius_of(within), distance, where, every_row, two_sided, decimal, format)

    nodes = path
    if os.path.isdir(path):
        nodes, edges = table_in(path, "nodes"), edges or table_in(path, "edges")
    with ExitStack() as files, cells_of_any_length():

        def opened(table: Path, skipped: int = 0) -> Text:
            return Text(files.enter_context(rewindable(table)), name_of(table), encoding, skipped)

        if edges is not None:
            node_tables = [opened(nodes, skipped), *([] if sites is None else [opened(Path(sites))])]
            instance = parse_tables(node_tables, opened(Path(edges)), choices, rule)
        elif sites is not None:
            raise InputError(f"{option('sites')} needs {option('edges')}, the table that joins clients to sites")
        else:
            stream = files.enter_context(rewindable(path))
            instance = parse_instance(stream, name_of(path), choices, encoding, skipped, rule)
    warn_of(instance.notes, name_of(path))
    return replace(instance, inseparable=True) if inseparable else instance


def table_in(folder: Path, stem: str) -> Path:
    """nodes.csv, or Nodes.CSV, nodes.tsv, nodes.csv.gz and so on; failing those, GMNS's node.csv or link.csv."""

    def named(stem: str) -> list[Path]:
        pattern = re.compile(rf"{stem}\.(csv|tsv|txt)(\.gz)?", re.IGNORECASE)
        return sorted(path for path in folder.glob("*") if pattern.fullmatch(path.name))

    usual = folder / f"{stem}.csv"
    found = [usual] if usual.exists() else named(stem) or named({"nodes": "node", "edges": "link"}[stem])
    if len(found) > 1:
        raise InputError(f"{folder}: both {found[0].name} and {found[1].name} could be the table of {stem}")
    return found[0] if found else usual


def write_instance(graph: Source, path: str | PathLike[str]) -> None:
    """Write native JSON, atomically."""
    write_atomically(Path(path), dump_json(native.instance_to_json(as_instance(graph))))
