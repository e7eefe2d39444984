"""How a text lists its pairs: in a table with a header, in one without, or as a matrix."""

import re
from collections.abc import Iterator, Sequence

from capdom.errors import InputError
from capdom.formats.bare import evidence, matrices
from capdom.formats.bare.rows import Rows, rows_of
from capdom.formats.columns import Choices
from capdom.formats.pairs import Pairs
from capdom.formats.pairs.grids import matrix_pairs
from capdom.formats.pairs.osrm import osrm_pairs
from capdom.formats.pairs.rule import Rule
from capdom.formats.pairs.scanning import SAMPLED_ROWS
from capdom.formats.pairs.values import MISSING, are_names, is_a_word, truth_of
from capdom.formats.spelling import folded
from capdom.formats.tables.blocks import Block, Table, blocks_of
from capdom.formats.tables.headers import (
    HEADER_WITHIN,
    SITE_COLUMN,
    SURE_PAIRS,
    client_and_site,
    find_table,
    named,
    names_a_distance,
    usual_ends,
)
from capdom.formats.text import Text
from capdom.wording import option

_WIDEST_LIST = 4  # columns of whole numbers; more are a matrix


def beside_nodes(text: Text, choices: Choices, rule: Rule) -> Pairs:
    """The edge table of a node table."""
    if pairs := osrm_pairs(text) or _transposed(text, choices, rule):
        return pairs
    table = None if rule.format == "matrix" else _edge_table(text, choices)
    if table and (_is_sure(table, choices) or not rule.needs_a_table or not _heads_a_matrix(table, rule)):
        return _pairs_of(table, choices)
    if rule.needs_a_table or rule.format == "matrix":
        return _without_known_header(text, rule)
    first_line = text.start.lstrip().partition("\n")[0]
    raise InputError(
        f"{text.name}: no header with the columns 'source' and 'target'; the file starts {first_line[:80]!r}. "
        f"{option('source')} and {option('target')} name the columns of an edge's ends, "
        f"and {option('within')} reads a matrix of distances"
    )


def alone(text: Text, choices: Choices, rule: Rule) -> Pairs | None:
    """None if the text has no header of an edge table, and no option asks for pairs: it may be a bare list."""
    if pairs := _transposed(text, choices, rule):
        return pairs
    has_columns = choices.get("source") is not None or choices.get("target") is not None
    table = _edge_table(text, choices) if has_columns or rule.format in (None, "edges") else None
    if table and has_columns:
        return _pairs_of(table, choices)
    if text.is_short and not rule.needs_a_table and matrices.is_labelled(text.start, text.name):
        return None
    is_asked_for = rule.format is None or rule.needs_a_table or (table and _is_sure(table, choices))
    if table and is_asked_for and _is_a_header(table, choices, rule):
        return _pairs_of(table, choices)
    if rule.needs_a_table:
        return _without_known_header(text, rule)
    if table is None and rule.format is None:
        _refuse_other_tables(text)
    return None


def _transposed(text: Text, choices: Choices, rule: Rule) -> Pairs | None:
    """The sources are a matrix's `columns` and the targets its `rows`, unless a table has columns of those names."""
    ends = folded(choices.get("source")), folded(choices.get("target"))
    if ends != ("columns", "rows") or find_table(text, [named(*ends)]):
        return None
    return matrix_pairs(text, _first_rows(text).delimiter, rule, is_transposed=True)


def _first_rows(text: Text) -> Rows:
    return rows_of(text.start if text.is_short else text.start.rpartition("\n")[0] or text.start, text.name)


def _edge_table(text: Text, choices: Choices) -> Table | None:
    source, target = choices.get("source"), choices.get("target")
    if source is None and target is None:
        return find_table(text, [*(named(*pair) for pair in SURE_PAIRS), usual_ends, client_and_site])
    if source is None or target is None or folded(source) == folded(target):
        raise InputError(f"{text.name}: {option('source')} and {option('target')} go together, and name two columns")
    if table := find_table(text, [named(source, target)]):
        return table
    raise InputError(
        f"{text.name}: no header with the columns {source!r} and {target!r} in the first {HEADER_WITHIN} rows"
    )


def _is_sure(table: Table, choices: Choices) -> bool:
    return bool(choices.get("source")) or tuple(map(folded, table.keys)) in SURE_PAIRS


def _pairs_of(table: Table, choices: Choices, format: str = "edge table") -> Pairs:
    ends = [table.header.index(key) for key in table.keys]
    order = ends + [at for at in range(len(table.header)) if at not in ends]

    def blocks() -> Iterator[Block]:
        return (Block(lines, [columns[at] for at in order]) for lines, columns in blocks_of(table))

    notes = table.title_notes()
    if not _is_sure(table, choices):
        notes.append(f"the edges' ends are read from the columns {table.keys[0]!r} and {table.keys[1]!r}")
    return Pairs(table.text.name, format, [table.header[at] for at in order], blocks, table.delimiter, notes)


def _first_columns(table: Table) -> Sequence[Sequence[str]]:
    first = next(blocks_of(table), Block([], [[]] * len(table.header)))
    return [column[:SAMPLED_ROWS] for column in first.columns]


def _heads_a_matrix(table: Table, rule: Rule) -> bool:
    """Labels such as `site1` and `site2` pass for the columns of an edge's ends."""
    try:
        columns = _first_columns(table)
    except InputError:
        return table.keys[0][-1].isdigit()
    sources, targets = (columns[table.header.index(key)] for key in table.keys)
    is_numbered = table.keys[0][-1].isdigit()
    if set(table.keys) <= set(columns[0]) or (
        is_numbered and evidence.are_measurements(list(zip(sources, targets, strict=True)))
    ):
        return True
    others = [column for name, column in zip(table.header, columns, strict=True) if name not in table.keys]
    are_labels = is_numbered and len(others) == 1 and table.header[0] not in table.keys
    are_sites = SITE_COLUMN.fullmatch(folded(table.keys[0]).rstrip("0123456789 _")) and all(map(str.isdigit, sources))
    return are_labels and not names_a_distance(table.header[0]) and bool(rule.needs_a_table or are_sites)


def _is_a_header(table: Table, choices: Choices, rule: Rule) -> bool:
    """What passes for one may be an edge of a bare list: below other edges, or among ids of the same make."""
    is_sure, name = _is_sure(table, choices), table.text.name
    if not is_sure and _heads_a_matrix(table, rule):
        return False
    try:
        columns = _first_columns(table)
    except InputError:
        if is_sure or table.delimiter != " ":
            raise
        return False
    ends = {end for key in table.keys for end in columns[table.header.index(key)]}
    above = [row for row in table.above if sum(map(bool, row)) > 1 and row[0][:1] not in ("#", "%")]
    as_wide = any(sum(map(bool, row)) == sum(map(bool, table.header)) for row in above)
    if (as_wide and (table.delimiter == " " or not is_sure)) or any(not ends.isdisjoint(row[:2]) for row in above):
        return False
    if is_sure:
        return True
    stems = {re.sub(r"\d+$", "#", key) for key in table.keys}
    has_weight = any(re.fullmatch(r"[-+.\d]+|\{.*", cell) for cell in table.header)
    is_alone = not ends and any(len(key) == 1 or key[-1].isdigit() for key in table.keys)
    if has_weight or is_alone or any(re.sub(r"\d+$", "#", end) in stems for end in ends):
        return False

    to_name_them = f"{option('source', table.keys[0])} and {option('target', table.keys[1])}"
    leads = set([column for column in table.header if column][:2]) == set(table.keys)
    if not leads and len(ends) == 2 * len(columns[0]) > 2:
        raise InputError(
            f"{name}: no two rows share a value under {table.keys[0]!r} or {table.keys[1]!r}. If those are the edges' "
            f"ends, give {to_name_them}; a table of nodes needs its edge table, {option('edges')}"
        )
    if all(len(word) == 1 and word.isalpha() for word in (*table.keys, *ends)):
        raise InputError(
            f"{name}: its first line is a header, or an edge: give {to_name_them}, or {option('format', 'edges')}"
        )
    return True


def _refuse_other_tables(text: Text) -> None:
    """Their header is one whose words do not come again as ids."""
    table = find_table(text, [named(one) for one in ("id", "osmid", "cost", "capacity", "demand", "source", "target")])
    if table is None or sum(map(bool, table.header)) < 2 or any(len(row) > 1 for row in table.above):
        return
    is_prose = table.header[0].startswith(("#", "%")) or (table.delimiter == " " and len(table.header) == 2)
    recurs = len(re.findall(rf"(?<!\w){re.escape(table.keys[0])}(?!\w)", text.start)) > 1
    if not (is_prose or recurs or table.header[-1].endswith("}")):
        raise evidence.unknown_header(text.name, table.header)


def _without_known_header(text: Text, rule: Rule) -> Pairs:
    """The start of the file must show whether each line is a pair, or a row of a matrix."""
    rows = _first_rows(text)
    if rule.format == "matrix" or (rule.format is None and not _lists_pairs(rows, rule)):
        if rule.where is not None or rule.distance is not None:
            raise evidence.unknown_header(rows.lines[0].place, rows.lines[0].words)
        return matrix_pairs(text, rows.delimiter, rule)
    if rows.has_data:
        raise InputError(f"{text.name}: the {{...}} after the ids is not read; save the distances as a third column")
    if rule.format is None:
        evidence.require_no_count_line(rows)
    header = [str(number) for number in range(1, max(2, *(len(cells) for _, cells in rows.lines)) + 1)]
    return _pairs_of(Table(text, rows.delimiter, header, header[:2], [], rows.first_line - 1), {}, "edges")


def _lists_pairs(rows: Rows, rule: Rule) -> bool:
    """Raises InputError for a header that is not known, and where the lines may be either."""
    (place, top), cells = rows.lines[0], [words for _, words in rows.lines if len(words) > 1]
    if not cells or not cells[0][0]:  # an empty corner
        return False
    below = cells[1:] or cells
    firsts, seconds = [row[0] for row in cells], [row[1] for row in cells]
    has_named_targets = are_names([row[1] for row in below[len(top) == 1 :]])
    are_distinct = len(set(zip(firsts, seconds, strict=True))) == len(cells)
    are_crossed = are_distinct and len(cells) >= 2 * max(len(set(firsts)), len(set(seconds)), 2)
    is_above_numbers = len(top) == len(below[-1]) and is_a_word(top[-1]) and not is_a_word(below[-1][-1])
    if any(map(is_a_word, top[2:])) or is_above_numbers:  # a header
        if has_named_targets or len(set(firsts)) < len(firsts) / 2 or any(map(names_a_distance, top[1:])):
            raise evidence.unknown_header(place, top, f"give {option('format', 'matrix')}")
        return False
    if has_named_targets:
        return True
    if evidence.are_measurements(cells) or not MISSING.isdisjoint(seconds) or evidence.has_a_narrow_top(cells):
        return False

    widest, values = max(map(len, cells)), [cell for row in cells for cell in row[2:]]
    if all(truth_of(cell) is not None for row in cells for cell in row[1:]):
        if rule.radius is None and not are_distinct:
            return False
    elif are_crossed or (widest == 2 and rule.radius is None):
        return True
    has_a_corner = is_a_word(top[0]) and not any(map(is_a_word, firsts[1:]))
    if widest > _WIDEST_LIST or (widest == 2 and rule.radius is not None) or has_a_corner or _is_square(rows):
        return False
    if len(cells) > widest and 2 * sum(bool(evidence.FRACTION.fullmatch(cell)) for cell in values) > len(values):
        return True
    evidence.require_no_count_line(rows)
    raise InputError(
        f"{place}: each line may be two ids and their distance, or a row of a matrix: "
        f"give {option('format', 'edges')} or {option('format', 'matrix')}"
    )


def _is_square(rows: Rows) -> bool:
    """A triangle, or a square with zeros on its diagonal, perhaps beside labels and below a line of its own."""
    cells = [words for _, words in rows.lines]
    if len(set(map(len, cells))) == len(cells) > 2:
        return True
    return any(
        len(body) > 1
        and all(len(row) == len(body) + shift and truth_of(row[at + shift]) is False for at, row in enumerate(body))
        for body in (cells, cells[1:])
        for shift in (0, 1)
    )
