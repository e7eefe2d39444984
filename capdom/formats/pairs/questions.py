"""What a table of pairs leaves open. Each question says what was seen, and offers the options that answer it."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from capdom.errors import InputError
from capdom.formats.ids import one_spelling
from capdom.formats.notes import Caution
from capdom.formats.pairs import Pairs
from capdom.formats.pairs.rule import Rule, flag
from capdom.formats.pairs.scanning import Scan
from capdom.formats.spelling import folded, listed
from capdom.formats.tables.headers import names_a_distance, names_an_id, names_two_kinds
from capdom.wording import counted, option

_FEWEST_DISTANCES = 3  # rows; one or two edges are always all the pairs of their ends
_FEWEST_WEIGHTS = 6  # rows; a weighted triangle or square is an ordinary graph
_MANY = 20  # rows; among so many, it is no accident if most pairs are listed
_MOST = 0.75  # of all pairs; routing programs leave out those that they cannot connect
_DENSE = 5  # pairs for each place; a planar network has fewer than 3, and roads about 1.5
_ABOUT_A_ROAD = ("directed", "dir_flag", "oneway", "reversed", "key", "lanes", "bridge", "tunnel", "toll")
"""OSMnx's and GMNS's columns of 0 and 1, which do not say whether a row is an edge."""


def ask_which_rows(pairs: Pairs, found: Scan, rule: Rule) -> None:
    """Unless an option has said so, or no column could change the graph."""
    if pairs.format == "matrix" and rule.format is None and 2 * found.zeros > found.rows - found.loops:
        raise InputError(
            f"{pairs.name}: most entries are 0, which {option('within')} takes for the shortest of distances: leave "
            f"those cells empty if they are out of reach, or give {option('format', 'matrix')} if they are distances"
        )
    if rule.every_row or rule.format == "edges":
        return
    header = pairs.header
    contents = {at: held for at, held in found.contents.items() if not names_an_id(header[at])}
    answers = [at for at, held in contents.items() if held.is_yes_or_no and folded(header[at]) not in _ABOUT_A_ROAD]
    numeric = [at for at, held in contents.items() if held.is_numeric and not held.is_yes_or_no]
    named = [at for at, held in contents.items() if names_a_distance(header[at]) and held.values]
    gaps = [at for at in named or (numeric if len(numeric) == 1 else []) if contents[at].has_gaps]
    varying = [at for at in named or numeric if len(contents[at].values) > 1]
    radius = f"{option('within')} with a radius keeps the rows whose distance is at most that"
    if answers:
        column = header[answers[0]]
        seen = f"the column {column!r} holds only {listed(sorted(contents[answers[0]].values))}"
        seen += " and empty cells" * contents[answers[0]].has_gaps
        offer = f"{option('where', column)} keeps the rows with 1 or TRUE" + f"; {radius}" * bool(named or numeric)
    elif gaps:
        seen, offer = f"the column {header[gaps[0]]!r} has no value in some rows, which may be out of reach", radius
    elif varying and (extent := _all_pairs(found, are_distances=bool(named))):
        seen, offer = f"it lists {extent}, with a value in the column {header[varying[0]]!r}", radius
    else:
        return
    raise InputError(
        f"{pairs.name}: {seen}, so not every row need be an edge: {offer}; {flag('every_row')} takes them all"
    )


def ask_about_sides(pairs: Pairs, found: Scan, rule: Rule, *, has_nodes: bool) -> None:
    """Before sources and targets are taken for one kind of place."""
    sources, targets = found.distinct(0), found.distinct(1)
    shared, columns = sources & targets, f"under both {pairs.header[0]!r} and {pairs.header[1]!r}"
    if pairs.format == "matrix":
        columns = "among both the rows and the columns"
    two_sided = f"{option('sites')} with the sites' table" if has_nodes else flag("two_sided")
    one_sided = flag("two_sided", False)
    has_two_kinds = names_two_kinds(pairs.header[:2])
    if not shared:
        if rule.selects and not has_nodes and (found.rows > 1 or has_two_kinds or pairs.format == "matrix"):
            raise InputError(
                f"{pairs.name}: no id stands {columns}: give {two_sided} if those are clients and sites, "
                f"or {one_sided} if each place has demand and can serve"
            )
        return

    # A table of places lists a pair once, in half of the rectangle; or both ways, with each place in both columns.
    is_a_rectangle = min(len(sources), len(targets)) > 1 and found.rows > _MOST * len(sources) * len(targets)
    is_lopsided = sources != targets and (is_a_rectangle or (rule.selects and found.loops > 0))
    may_be_apart = has_two_kinds or (is_lopsided and (rule.selects or rule.every_row))
    if found.long_loop is not None:
        seen = f"the distance from {found.long_loop!r} to {found.long_loop!r} is not 0"
    elif may_be_apart and not found.has_a_zero_loop:
        seen = f"{found.ids.texts[min(shared)]!r} stands {columns}"
    else:
        if rule.selects:
            _ask_about_direction(pairs, found, shared)
        return
    raise InputError(
        f"{pairs.name}: {seen}, so clients and sites may be numbered apart: if so, give {two_sided}; "
        f"if an id is always one place, {one_sided}"
    )


def _ask_about_direction(pairs: Pairs, found: Scan, shared: set[int]) -> None:
    """An edge has no direction, so a table that gives both ways must agree with itself on what is in reach."""
    ends, size = found.ids.merged(found.edges), len(found.ids)
    ends = ends[(ends[:, 0] != ends[:, 1]) & np.isin(ends, list(shared)).all(axis=1)]
    has_a_way_back = np.isin(ends[:, 1] * size + ends[:, 0], ends[:, 0] * size + ends[:, 1])
    places = len(found.distinct(0) | found.distinct(1))
    lists_both_ways = has_a_way_back.any() or found.rows - found.loops > places * (places - 1) // 2
    if lists_both_ways and len(one_way := ends[~has_a_way_back]):
        source, target = (found.ids.texts[code] for code in one_way[0])
        raise InputError(
            f"{pairs.name}: {source!r} reaches {target!r} but not the other way round "
            f"({counted(len(one_way), 'such pair')}): {flag('two_sided')} keeps the direction from client to site; "
            f"{flag('two_sided', False)} joins two places if either way is in reach"
        )


def _all_pairs(found: Scan, *, are_distances: bool) -> str | None:
    """In words, if the rows are the pairs of sources and targets, or of all the places, or too many for a network."""
    sources, targets = found.distinct(0), found.distinct(1)
    ends, places = found.ids.merged(found.edges), len(sources | targets)
    ends = np.sort(ends[ends[:, 0] != ends[:, 1]], axis=1)
    given = len(np.unique(ends[:, 0] * len(found.ids) + ends[:, 1]))
    if given + found.loops < (_FEWEST_DISTANCES if are_distances else _FEWEST_WEIGHTS):
        return None
    shared = len(sources & targets)
    possible = len(sources) * len(targets) - shared * (shared + 1) // 2
    is_a_star = min(len(sources), len(targets)) == 1
    if is_a_star and not are_distances:
        return None
    sides = f"{counted(len(sources), 'source')} and {counted(len(targets), 'target')}"
    if are_distances and not shared and given < possible:  # clients and sites, however many pairs are left out
        return f"{counted(given, 'pair')} of {sides}"
    if given < possible * (_MOST if are_distances and given >= _MANY else 1):
        if are_distances and given > _DENSE * places:  # cut off at some distance, or measured region by region
            return f"{counted(given, 'pair')} of only {counted(places, 'place')}"
        return None
    if shared and not found.loops and possible < _FEWEST_WEIGHTS and given < places * (places - 1) // 2:
        return None  # a short path
    return f"{'all' if given == possible else 'most'} pairs of {sides}"


def notes_on(pairs: Pairs, found: Scan, rule: Rule) -> list[str]:
    """What was kept, and what was not used."""
    notes: list[str] = []
    if rule.selects and pairs.format != "matrix":
        columns = " and ".join(repr(pairs.header[at]) for at in found.selecting)
        notes.append(
            f"kept {len(found.edges):,} of {counted(found.rows, 'row')} of the edge table, by the column {columns}"
        )
    used = {0, 1, *found.selecting, *found.values}
    if unused := [column for at, column in enumerate(pairs.header) if column and at not in used]:
        notes.append(Caution(f"columns of the edge table that are not used: {listed(unused, most=None)}"))
    if found.zeros and pairs.format == "matrix":
        notes.append(
            Caution(f"a 0 is a distance, and so within reach ({counted(found.zeros, 'cell')} off the diagonal)")
        )
    if rule.two_sided and rule.selects and not found.loops and found.rows and found.distinct(0) == found.distinct(1):
        notes.append(Caution("no row joins an id to itself, so no client reaches the site that has its id"))
    if rule.selects and (alike := _written_alike(found.ids.texts)):
        notes.append(Caution(f"{alike[0]!r} and {alike[1]!r} differ only in how they are written, but are two ids"))
    return notes


def _written_alike(ids: Sequence[str]) -> tuple[str, str] | None:
    seen: dict[str, str] = {}
    for text in ids:
        other = seen.setdefault(folded(unicodedata.normalize("NFKC", text)).rstrip("."), text)
        if other != text and one_spelling(other) != one_spelling(text):
            return other, text
    return None
