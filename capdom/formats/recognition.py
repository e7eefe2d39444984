"""What a file is. Its content decides; the suffix only says which error to show when nothing fits."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import IO

from capdom.errors import InputError
from capdom.formats.bare import choosing
from capdom.formats.columns import Choices
from capdom.formats.graphs import (
    covers,
    dimacs,
    gexf,
    gml,
    graph_codes,
    graphml,
    jovanovic,
    matrix_market,
    native,
    pajek,
)
from capdom.formats.names import SUFFIXES
from capdom.formats.pairs import assembling, finding
from capdom.formats.pairs.osrm import osrm_pairs
from capdom.formats.pairs.rule import NO_RULE, Rule
from capdom.formats.text import Text
from capdom.instance import Instance
from capdom.wording import option

_READERS: dict[str, tuple[Callable[[str, str, Choices], Instance], str | None]] = {  # each with how its files open
    "json": (native.read_graph, r'\{\s*+("|\}\s*\Z|\Z)|\[\s*+\{\s*+"(data|group|position|classes)"'),
    "graph6": (graph_codes.read_graph, r">>(graph|sparse)6<<|:?[?-~]++\s*+(\Z|(?<=\n):?[?-~]++\s*?(\n|\Z))"),
    "gexf": (gexf.read_graph, r"(?s)(<[?!].*?)?<(\w+:)?gexf[\s>]"),
    "graphml": (graphml.read_graph, r"<([?!]|(\w+:)?graphml[\s>/])"),
    "matrix-market": (matrix_market.read_graph, r"(?i)%+ ?MatrixMarket"),
    "pajek": (pajek.read_graph, r"(?i)(%.*\n\s*+)*+\*(vertices|network)\b"),
    "jovanovic": (jovanovic.read_graph, r"(?i)NumberOfNodes"),
    "hitting-set": (covers.read_hitting_set, r"([cC].*\n\s*+)*+p[ \t]++hs[ \t]++\d++[ \t]++\d"),
    "dimacs": (dimacs.read_graph, r"(?i)(c.*\n\s*+)*+p[ \t]++[a-z_]\w*+[ \t]++\d++[ \t]++\d"),
    "gml": (gml.read_graph, r"(?m)(.*\n){0,20}?\s*+graph\s*+\["),
    "or-library": (covers.read_set_cover, None),
}
_OTHER_THINGS = {
    r"(>>digraph6<<)?&[?-~]++(\n|\Z)": "digraph6, which holds directed graphs; nauty's underlyingg makes graph6 of it",
    r"Graph \d+, order \d+\.": "a listing by nauty's listg or showg; give the graph6 file that it was made from",
    r"(?i)dl[\s,]++(n|nr|nc|nm|format)\b": "a UCINET DL file, which is not read; export it as Pajek",
    r"(?i)(strict\s+)?(di)?graph\b[^\n\[]{0,80}\{\s*+[^\s}']": "Graphviz DOT, which capdom does not read",
    r"\[\s*+([\[{]|\]\s*\Z)": "a JSON list; a graph is one object with nodes and edges",
}


def parse_tables(nodes: Sequence[Text], edges: Text, choices: Choices, rule: Rule) -> Instance:
    """`nodes` is one node table, or the clients and the sites."""
    instance = assembling.instance_of(finding.beside_nodes(edges, choices, rule), nodes, choices, rule)
    notes = [note for text in (*nodes, edges) for note in text.notes]
    kind = "node and edge tables" if len(nodes) == 1 else "client, site and edge tables"
    return replace(instance, notes=(*notes, *instance.notes), format=kind)


def parse_instance(
    data: bytes | IO[bytes],
    name: str,
    choices: Choices,
    encoding: str | None = None,
    skipped: int = 0,
    rule: Rule = NO_RULE,
) -> Instance:
    stream, format = BytesIO(data) if isinstance(data, bytes) else data, rule.format
    suffix = Path(name.lower().removesuffix(".gz")).suffix
    by_suffix = next((kind for kind, suffixes in SUFFIXES.items() if suffix in suffixes.split()), None)
    head = stream.read(300)
    if format == "planar_code" or head.startswith(graph_codes.PLANAR_CODE):
        return _planar_code(stream, name, choices, rule)
    if format is None and b"\0" in head and not rule.needs_a_table:  # planar_code needs no header
        with suppress(InputError):
            return _planar_code(stream, name, choices, rule)
    try:
        text = Text(stream, name, encoding, skipped)
    except InputError:
        if by_suffix == "planar_code" and format is None:
            return _planar_code(stream, name, choices, rule)
        raise
    if not any(map(str.strip, text.pieces())):
        raise InputError(f"{name}: the file is empty")
    instance = _parse_text(text, choices, rule, by_suffix)
    return replace(instance, notes=(*text.notes, *instance.notes))


def _planar_code(stream: IO[bytes], name: str, choices: Choices, rule: Rule) -> Instance:
    rule.check_format("planar_code", name)
    stream.seek(0)
    return replace(graph_codes.read_only_graph(stream.read(), name, choices, planar_code=True), format="planar_code")


def _parse_text(text: Text, choices: Choices, rule: Rule, by_suffix: str | None) -> Instance:
    name, start, format = text.name, text.start.lstrip(), rule.format
    has_columns = choices.get("source") is not None or choices.get("target") is not None
    if format is None and not has_columns:
        format = next((kind for kind, (_, opening) in _READERS.items() if opening and re.match(opening, start)), None)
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
    if format == "json" and (pairs := osrm_pairs(text)):
        return assembling.instance_of(pairs, (), choices, rule)
    rule.check_format(format, name)
    if format in _READERS:
        return replace(_READERS[format][0](text.whole(), name, choices), format=format)
    if pairs := finding.alone(text, choices, rule):
        return assembling.instance_of(pairs, (), choices, rule)
    if format is None and by_suffix == "hitting-set":  # small sets would pass for edges
        raise InputError(f"{name}: it has no line 'p hs'; {option('format', by_suffix)} reads sets all the same")
    if format is not None or by_suffix not in _READERS:
        return choosing.read_graph(text, choices, rule, by_suffix)

    # The file does not open as its suffix says. It may have a long preamble, or be damaged, or be misnamed.
    try:
        return replace(_READERS[by_suffix][0](text.whole(), name, choices), format=by_suffix)
    except InputError as error:
        try:
            return choosing.read_graph(text, choices, rule, None)
        except InputError as other:
            raise other if start[:1] in "0123456789#%" else error from None
