"""Reading and writing a solution."""

from os import PathLike
from pathlib import Path

from capdom.conversion import Source, as_instance
from capdom.errors import InputError, Shortage
from capdom.formats.files import name_of, rewindable
from capdom.formats.ids import nodes_by_text, require_writable
from capdom.formats.json_text import dump_json, load_json
from capdom.formats.notes import warn_of
from capdom.formats.solutions import native, pace, plans
from capdom.formats.solutions.accepting import exact_solution
from capdom.formats.solutions.values import Values
from capdom.formats.text import Text
from capdom.formats.writing import write_atomically
from capdom.instance import Instance
from capdom.solution import Solution


def read_solution(path: str | PathLike[str], graph: Source) -> Solution:
    """Read a JSON solution or a PACE `.sol` file. Its ids become the nodes of `graph` that have the same text."""
    found, notes = read_solution_or_shortage(Path(path), as_instance(graph))
    warn_of(notes, name_of(Path(path)))
    return _a_plan(found, name_of(Path(path)))


def read_solution_or_shortage(path: Path, instance: Instance) -> tuple[Solution | Shortage, list[str]]:
    """And the notes on its file."""
    with rewindable(path) as stream:
        text = Text(stream, name_of(path))
        return _parsed(text.whole(), text.name, instance)


def parse_solution(text: str, name: str, instance: Instance) -> Solution:
    return _a_plan(_parsed(text, name, instance)[0], name)


def _a_plan(found: Solution | Shortage, name: str) -> Solution:
    if isinstance(found, Shortage):
        raise InputError(f"{name}: it holds no plan, but a shortage; `capdom verify` checks that")
    return found


def _parsed(text: str, name: str, instance: Instance) -> tuple[Solution | Shortage, list[str]]:
    if name.lower().endswith((".csv", ".graphml")) and text.lstrip().startswith(("server,", "<?xml")):
        raise InputError(f"{name}: a plan in CSV or GraphML cannot be read back; write it as .json")
    if not name.lower().endswith(".json") and not text.lstrip().startswith(("{", "[")):
        return pace.read_dominating_set(text, name, instance), []
    data, values = load_json(text, name), Values(name, instance)
    if "shortage" in data and "copies" not in data:
        return native.shortage_from_json(data["shortage"], values), []
    return native.solution_from_json(data, values), values.notes


def write_solution(solution: Solution, path: str | PathLike[str], graph: "Source | None" = None) -> None:
    """Write atomically: by the suffix CSV or GraphML (which need `graph`) or PACE `.sol`, and otherwise JSON."""
    path, solution = Path(path), exact_solution(solution)
    suffix = path.suffix.lower()
    if suffix == ".sol":
        text = pace.dominating_set_text(solution, str(path))
    elif suffix in (".csv", ".graphml"):
        if graph is None:
            raise InputError(f"{path}: this format needs the graph as well as the solution")
        check_ids(instance := as_instance(graph), path)
        text = (plans.as_csv if suffix == ".csv" else plans.as_graphml)(instance, solution)
    else:
        text = dump_json(native.solution_to_json(solution))
    write_atomically(path, text)


def check_ids(instance: Instance, path: Path) -> None:
    """Before the work: can a solution with these ids be written there?"""
    require_writable(nodes_by_text(instance.nodes), path.suffix.lower(), str(path))
