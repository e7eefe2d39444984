"""Set covers and hitting sets. The sites are 1..n, as the file numbers them, and each list of sites is a client."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from capdom.errors import InputError
from capdom.formats.building import InstanceBuilder, within_limit
from capdom.formats.columns import Choices
from capdom.formats.sides import FIXED, joined
from capdom.formats.words import Line, confirm, count_in, lines_in
from capdom.instance import Instance


def read_hitting_set(text: str, name: str, choices: Choices) -> Instance:
    """PACE's `p hs n m`, or just `n m`, and then a line for each of the m sets."""
    (header, words), *sets = list(lines_in(text, name, "cC")) or [Line(name, [])]
    if len(counts := words[2:] if words[:2] == ["p", "hs"] else words) != 2:
        raise InputError(f"{header}: expected the numbers of elements and of sets, as in 'p hs 9 6'")
    confirm(count_in(counts[1], header), len(sets), "set", header)
    sites = InstanceBuilder({**choices, **FIXED[1]})
    sites.add_numbered(within_limit(count_in(counts[0], header), header), header)
    return _with_clients(sites, "set", sets, name, choices)


def read_set_cover(text: str, name: str, choices: Choices) -> Instance:
    """OR-Library's `m n`, the costs of the n columns, and for each of the m rows a count and that many columns."""
    numbers = ((word, place) for place, words in lines_in(text, name) for word in words)

    def take(count: int, what: str) -> list[tuple[str, str]]:
        if len(taken := list(islice(numbers, count))) < count:
            raise InputError(f"{name}: the file ends before {what}, so it does not bear out its counts")
        return taken

    height, width = (count_in(*number) for number in take(2, "the numbers of rows and of columns"))
    costs, rows = take(width, "the last column's cost"), []
    for row in range(1, height + 1):
        ((count, place),) = take(1, f"row {row:,}")
        rows.append(Line(place, [word for word, _ in take(count_in(count, place), f"the end of row {row:,}")]))
    if extra := next(numbers, None):
        raise InputError(f"{extra[1]}: the file goes on after its last row")
    sites = InstanceBuilder({**choices, **FIXED[1]})
    for column, (cost, place) in enumerate(costs, 1):
        sites.add_vertex(str(column), {"cost": cost}, place)
    return _with_clients(sites, "row", rows, name, choices)


def _with_clients(sites: InstanceBuilder, noun: str, lists: Sequence[Line], name: str, choices: Choices) -> Instance:
    clients, ends = InstanceBuilder({**choices, **FIXED[0]}), []
    for v, (place, members) in enumerate(lists):
        clients.add_vertex(f"{noun}:{v + 1}", {}, place)
        ends += [(v, len(lists) + sites.vertex(member, place)) for member in members]
    return joined(clients.build({}, name), sites.build({}, name), np.array(ends, np.int64), name)
