"""What a file is. Its content decides; the suffix only says which error to show when nothing fits."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from capdom.errors import InputError
from capdom.formats import tables
from capdom.formats.bare import choosing, matrices
from capdom.formats.columns import Choices
from capdom.formats.files import decode, without_first_lines
from capdom.formats.graphs import dimacs, gexf, gml, graph_codes, graphml, jovanovic, matrix_market, native, pajek
from capdom.formats.names import SUFFIXES
from capdom.instance import Instance
from capdom.wording import option

_READERS: dict[str, Callable[[str, str, Choices], Instance]] = {
    "graph6": graph_codes.read_graph,
    "json": native.read_graph,
    "gexf": gexf.read_graph,
    "graphml": graphml.read_graph,
    "matrix-market": matrix_market.read_graph,
    "pajek": pajek.read_graph,
    "jovanovic": jovanovic.read_graph,
    "dimacs": dimacs.read_graph,
    "gml": gml.read_graph,
}
_OPENINGS = {
    "json": r'\{\s*+("|\}\s*\Z|\Z)|\[\s*+\{\s*+"(data|group|position|classes)"',
    "graph6": r">>(graph|sparse)6<<|:?[?-~]++\s*+(\Z|(?<=\n):?[?-~]++\s*?(\n|\Z))",
    "gexf": r"(?s)(<[?!].*?)?<(\w+:)?gexf[\s>]",
    "graphml": r"<([?!]|(\w+:)?graphml[\s>/])",
    "matrix-market": r"(?i)%+ ?MatrixMarket",
    "pajek": r"(?i)(%.*\n\s*+)*+\*(vertices|network)\b",
    "jovanovic": r"(?i)NumberOfNodes",
    "dimacs": r"(?i)(c.*\n\s*+)*+p[ \t]++[a-z_]\w*+[ \t]++\d++[ \t]++\d",
    "gml": r"(?m)(.*\n){0,20}?\s*+graph\s*+\[",
}
_OTHER_THINGS = {
    r"(?i)dl[\s,]++(n|nr|nc|nm|format)\b": "a UCINET DL file, which is not read; export it as Pajek",
    r"(?i)(strict\s+)?(di)?graph\b[^\n\[]{0,80}\{\s*+[^\s}']": "Graphviz DOT, which capdom does not read",
    r"\[\s*+([\[{]|\]\s*\Z)": "a JSON list; a graph is one object with nodes and edges",
}


def parse_instance(
    data: bytes, name: str, choices: Choices, encoding: str | None = None, format: str | None = None, skipped: int = 0
) -> Instance:
    suffix = Path(name.lower().removesuffix(".gz")).suffix
    by_suffix = next((kind for kind, suffixes in SUFFIXES.items() if suffix in suffixes.split()), None)
    if format == "planar_code" or data.startswith(graph_codes.PLANAR_CODE):
        return _planar_code(data, name, choices)
    if format is None and b"\0" in data[:300]:  # planar_code needs no header
        with suppress(InputError):
            return _planar_code(data, name, choices)
    try:
        text, notes = decode(data, name, encoding)
    except InputError:
        if by_suffix == "planar_code" and format is None:
            return _planar_code(data, name, choices)
        raise
    text = without_first_lines(text, skipped)
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    instance = _parse_text(text, name, choices, format, by_suffix)
    return replace(instance, notes=(*notes, *instance.notes))


def _planar_code(data: bytes, name: str, choices: Choices) -> Instance:
    return replace(graph_codes.read_only_graph(data, name, choices, planar_code=True), format="planar_code")


def _parse_text(text: str, name: str, choices: Choices, format: str | None, by_suffix: str | None) -> Instance:
    start = text[:200_000].lstrip().replace("\r\n", "\n").replace("\r", "\n")
    has_columns = choices.get("source") is not None or choices.get("target") is not None
    if format is None and not has_columns:
        format = next((kind for kind, opening in _OPENINGS.items() if re.match(opening, start)), None)
        if format == "graph6" and by_suffix != "graph6" and not graph_codes.has_its_length(start.split()[0]):
            format = None
        for opening, thing in _OTHER_THINGS.items() if format is None else ():
            if re.match(opening, start):
                raise InputError(f"{name}: this is {thing}")
    if has_columns and format not in (None, "edges"):
        raise InputError(
            f"{name}: {option('source')} and {option('target')} name a table's columns, and {format} has none"
        )
    if choices.get("id") is not None and format != "json":
        raise InputError(f"{name}: {option('id')} is for a node table with its edge table, or for JSON")
    if format in _READERS:
        return replace(_READERS[format](text, name, choices), format=format)
    may_be_a_table = format is None or has_columns or (format == "edges" and tables.has_sure_header(text, name))
    may_be_a_table = may_be_a_table and (has_columns or not matrices.is_labelled(text, name))
    if may_be_a_table and (table := tables.read_edge_table(text, name, choices)):
        return replace(table, format="edge table")
    if format is not None or by_suffix not in _READERS:
        return choosing.read_graph(text, name, choices, format, by_suffix)

    # The file does not open as its suffix says. It may have a long preamble, or be damaged, or be misnamed.
    try:
        return replace(_READERS[by_suffix](text, name, choices), format=by_suffix)
    except InputError as error:
        try:
            return choosing.read_graph(text, name, choices, None, None)
        except InputError as other:
            raise other if start[:1] in "0123456789#%" else error from None
