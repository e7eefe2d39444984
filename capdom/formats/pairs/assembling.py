"""From pairs, and the node tables beside them, to an instance with one side or with two."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder
from capdom.formats.columns import FIELDS, Choices
from capdom.formats.ids import one_spelling
from capdom.formats.notes import Caution
from capdom.formats.pairs import Pairs, questions
from capdom.formats.pairs.nearest import out_of_reach
from capdom.formats.pairs.rule import Rule, transposing
from capdom.formats.pairs.scanning import Scan, scan
from capdom.formats.sides import FIXED, KINDS, joined
from capdom.formats.spelling import folded, listed, respelt
from capdom.formats.tables.cells import Numbers
from capdom.formats.tables.headers import find_table, named
from capdom.formats.tables.nodes import Nodes, Row, give_positions, read_nodes
from capdom.formats.text import Text
from capdom.instance import Instance
from capdom.wording import counted, option

_SOME = 20  # ids; enough to tell which column of a node table the pairs use


def instance_of(pairs: Pairs, node_texts: Sequence[Text], choices: Choices, rule: Rule) -> Instance:
    """`node_texts` holds nothing, or one node table, or the clients and the sites."""
    if pairs.format == "matrix" and rule.radius is None:
        rule = replace(rule, where=pairs.header[2], every_row=False)
    found = scan(pairs, rule)
    if rule.selects and not found.rows:
        raise InputError(f"{pairs.name}: there are no rows below the header")
    questions.ask_which_rows(pairs, found, rule)
    if rule.two_sided is None:
        questions.ask_about_sides(pairs, found, rule, has_nodes=bool(node_texts))
    tables = _node_tables(node_texts, pairs, found, choices)
    instance, vertices = (_two_sided if rule.two_sided else _one_sided)(pairs, found, tables, choices, rule)
    notes = [*pairs.notes, *questions.notes_on(pairs, found, rule), *instance.notes]
    if found.distances:
        # With no table of either side, nothing confirms that a matrix's rows are the clients.
        may_be_swapped = bool(rule.two_sided) and not tables and (pairs.format, pairs.header[0]) == ("matrix", "rows")
        notes += out_of_reach(instance, pairs, found, vertices, may_be_swapped=may_be_swapped)
    return replace(instance, notes=tuple(notes), format=pairs.format)


def _node_tables(texts: Sequence[Text], pairs: Pairs, found: Scan, choices: Choices) -> list[Nodes]:
    """`id` need name a column of only one of two tables."""
    column = choices.get("id")
    has_it = [bool(column) and find_table(text, [named(column)]) is not None for text in texts]
    tables = []
    for number, text in enumerate(texts):
        sides = [side for side in ((0, 1) if len(texts) == 1 else (number,)) if not pairs.by_position[side]]
        some_ids = [found.ids.texts[code] for side in sides for code in found.side(side)[:_SOME]]
        ends = [pairs.header[number]] if len(texts) == 2 else []
        tables.append(
            read_nodes(text, choices if has_it[number] or not any(has_it) else {**choices, "id": None}, ends, some_ids)
        )
    give_positions(tables)
    return tables


def _one_sided(
    pairs: Pairs, found: Scan, tables: Sequence[Nodes], choices: Choices, rule: Rule
) -> tuple[Instance, Numbers]:
    """The instance, and for each side each code's vertex."""
    builder = InstanceBuilder(choices)
    if tables:
        tables[0].add_to(builder, choices, rule.decimal)
        vertices = np.array([_looked_up(builder, pairs, found, side, tables[0]) for side in (0, 1)])
        tables[0].refuse_totals(vertices)
    else:
        vertices = np.array([[builder.vertex_or_new(text, pairs.name) for text in found.ids.texts]] * 2, np.int64)
    ends = found.ends(vertices)
    if rule.selects:  # both ways round, and from a place to itself, is how such a table lists its pairs
        size = int(vertices.max(initial=0)) + 1
        v, u = np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1).T
        ends = np.stack(np.divmod(np.unique(v * size + u), size), axis=1)
    builder.add_edges_by_place(ends.ravel().tolist())
    return builder.build({}, tables[0].name if tables else pairs.name), vertices


def _two_sided(
    pairs: Pairs, found: Scan, tables: Sequence[Nodes], choices: Choices, rule: Rule
) -> tuple[Instance, Numbers]:
    if len(tables) == 1:
        tables = _split(tables[0], pairs, found)
    parts, vertices = [], np.full((2, len(found.ids)), -1)
    for side, fixed in enumerate(FIXED):
        own: Choices = {**choices, **fixed}
        builder = InstanceBuilder(own)
        if nodes := tables[side] if tables else _in_the_pairs(pairs, found, side, own):
            _without(nodes, fixed, choices).add_to(builder, own, rule.decimal)
        if tables:
            vertices[side] = _looked_up(builder, pairs, found, side, tables[side], tables[1 - side])
            tables[side].refuse_totals(vertices[side])
        else:
            codes = found.side(side)
            vertices[side, codes] = [builder.vertex_or_new(found.ids.texts[code], pairs.name) for code in codes]
        parts.append(builder.build({}, tables[side].name if tables else pairs.name))
    vertices[1, vertices[1] >= 0] += len(parts[0].nodes)
    return joined(parts[0], parts[1], found.ends(vertices), pairs.name), vertices


def _in_the_pairs(pairs: Pairs, found: Scan, side: int, choices: Choices) -> Nodes | None:
    """The table of one side, if an option names a column of the pairs. Each row of an id must repeat its value."""
    chosen = {folded(choices[field]) for field in FIELDS if isinstance(choices.get(field), str)}
    if not (places := [at for at, name in enumerate(pairs.header) if at > 1 and folded(name) in chosen]):
        return None
    found.values += places
    header, rows = [pairs.header[at] for at in (side, *places)], dict[str, Row]()
    for lines, columns in pairs.blocks():
        for line, node, *values in zip(lines, *(columns[at] for at in (side, *places)), strict=True):
            row = Row(f"{pairs.name}: line {line}", dict(zip(header, (node, *values), strict=True)))
            first = rows.setdefault(one_spelling(node), row)
            if column := next((name for name in header[1:] if row.cells[name] != first.cells[name]), None):
                raise InputError(f"{row.place}: {KINDS[side]} {node!r} has another {column} than in its first row")
    return Nodes(pairs.name, header, pairs.delimiter, header[0], list(rows.values()), [])


def _split(nodes: Nodes, pairs: Pairs, found: Scan) -> list[Nodes]:
    """One table for both sides. A target is a site, and whatever is not only a target is a client."""
    if any(pairs.by_position):
        return [nodes, nodes]
    sources, targets = ({one_spelling(found.ids.texts[code]) for code in found.side(side)} for side in (0, 1))
    ids = [one_spelling(row.cells[nodes.key]) for row in nodes.rows]
    clients = [row for row, one in zip(nodes.rows, ids, strict=True) if one in sources or one not in targets]
    sites = [row for row, one in zip(nodes.rows, ids, strict=True) if one in targets]
    return [nodes._replace(rows=clients), nodes._replace(rows=sites, notes=[])]


def _without(nodes: Nodes, fixed: Mapping[str, float], choices: Choices) -> Nodes:
    """Less the columns that only the other side has a use for."""
    own = {folded(choice) for field, choice in choices.items() if field not in fixed}
    others = {*fixed, *(folded(choices[field]) for field in fixed if isinstance(choices.get(field), str))} - own
    ignored = [column for column in nodes.header if folded(column) in others and column != nodes.key]
    if not ignored:
        return nodes
    rows = [Row(place, {key: cell for key, cell in cells.items() if key not in ignored}) for place, cells in nodes.rows]
    return nodes._replace(rows=rows, notes=[*nodes.notes, Caution(f"these columns do not apply: {listed(ignored)}")])


def _looked_up(
    builder: InstanceBuilder, pairs: Pairs, found: Scan, side: int, nodes: Nodes, other: Nodes | None = None
) -> Numbers:
    """The vertex of each code on this side, whether or not its rows were kept; -1 for the other codes."""
    vertices, codes = np.full(len(found.ids), -1), found.side(side).tolist()
    table, texts = nodes.name, found.ids.texts
    if pairs.by_position[side]:
        what = pairs.header[side].removesuffix("s")
        if len(codes) != len(nodes.rows):
            raise InputError(
                f"{pairs.name}: the matrix has {counted(len(codes), what)} without labels, "
                f"but {table} has {counted(len(nodes.rows), 'row')}"
            )
        builder.notes.append(Caution(f"the matrix's {what}s have no labels, and are taken in the order of {table}"))
        vertices[codes] = [int(texts[code]) for code in codes]
        return vertices
    if pairs.format == "matrix":
        texts = respelt(texts, [row.cells[nodes.key] for row in nodes.rows])
    for code in codes:
        try:
            vertices[code] = builder.vertex(texts[code], f"{pairs.name}: line {found.first_lines[side, code]}")
        except InputError as error:
            hint = ""
            if other and other.column_with(texts[code]) == other.key:
                remedy = f"swap {option('source')} and {option('target')}"
                if pairs.format == "matrix":
                    remedy = ("give " if pairs.header[0] == "rows" else "leave out ") + transposing()
                hint = f"; it is a {KINDS[1 - side]}, but {('sources', 'targets')[side]} must be {KINDS[side]}s: "
                hint += remedy
            elif not texts[code].isdigit() and (column := nodes.column_with(texts[code])):
                hint = f"; {option('id', column)} names the column that has it"
            elif pairs.format == "matrix" and code == codes[0] and len(codes) == len(nodes.rows):
                hint = f"; delete the labels of the matrix's {pairs.header[side]} to take them in that table's order"
            raise InputError(f"{error}, which is not in the column {nodes.key!r} of {table}{hint}") from None
    return vertices
