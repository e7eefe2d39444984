"""Instances and solutions to and from files."""

from os import PathLike
from pathlib import Path

from capdom.building import Source, as_instance
from capdom.errors import InputError
from capdom.formats import native, pace, solutions, tables
from capdom.formats.files import read_text, write_atomically
from capdom.formats.json_text import dump_json, load_json
from capdom.instance import Instance
from capdom.solution import Solution


def read_instance(path: str | PathLike[str], *, edges: str | PathLike[str] | None = None) -> Instance:
    """Read native JSON, a PACE `.gr` file, a folder with nodes.csv and edges.csv, or a node table with `edges`."""
    path = Path(path)
    if path.is_dir():
        return tables.read_tables(path / "nodes.csv", Path(edges) if edges else path / "edges.csv")
    if edges is not None:
        return tables.read_tables(path, Path(edges))
    text = read_text(path)
    if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
        return native.instance_from_json(load_json(text, str(path)), str(path))
    if path.suffix.lower() == ".csv":
        raise InputError(f"{path}: a node table needs its edge table: give --edges TABLE, or the folder with both")
    return pace.read_graph(text, str(path))


def write_instance(graph: Source, path: str | PathLike[str]) -> None:
    """Write native JSON, atomically."""
    write_atomically(Path(path), dump_json(native.instance_to_json(as_instance(graph))))


def read_solution(path: str | PathLike[str], graph: Source) -> Solution:
    """Read a JSON solution or a PACE `.sol` file. Its ids become the nodes of `graph` that have the same text."""
    return parse_solution(read_text(Path(path)), str(path), as_instance(graph))


def parse_solution(text: str, name: str, instance: Instance) -> Solution:
    if name.lower().endswith(".json") or text.lstrip().startswith(("{", "[")):
        return solutions.solution_from_json(load_json(text, name), name, instance)
    return pace.read_dominating_set(text, name, instance)


def write_solution(solution: Solution, path: str | PathLike[str]) -> None:
    """Write JSON, atomically."""
    write_atomically(Path(path), dump_json(solutions.solution_to_json(solution)))
