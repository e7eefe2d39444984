"""The answer of OSRM's table service: matrices of durations and of distances, whose places are known by position."""

import re
from collections.abc import Iterator

from capdom.errors import InputError
from capdom.formats.json_text import load_json
from capdom.formats.pairs import Pairs
from capdom.formats.tables.blocks import Block
from capdom.formats.text import Text

_A_MATRIX = re.compile(r'"(durations|distances)"')


def osrm_pairs(text: Text) -> Pairs | None:
    """None for any other text. A pair with no route is `null`, whose text `None` is a missing distance."""
    if not text.start.lstrip().startswith("{") or not any(map(_A_MATRIX.search, text.pieces())):
        return None
    name, data = text.name, load_json(text.whole(), text.name)
    matrices = {key: data[key] for key in ("durations", "distances") if key in data}
    if not matrices or "nodes" in data:
        return None
    if not all(isinstance(rows, list) and set(map(type, rows)) == {list} and all(rows) for rows in matrices.values()):
        raise InputError(f"{name}: expected OSRM's table, with a list of numbers for each source")
    if len({(len(rows), len(row)) for rows in matrices.values() for row in rows}) > 1:
        raise InputError(f"{name}: the lists of OSRM's table differ in length")

    def blocks() -> Iterator[Block]:
        for source, rows in enumerate(zip(*matrices.values(), strict=True)):
            width = len(rows[0])
            columns = [[source] * width, range(width), *rows]
            yield Block([1] * width, [list(map(str, column)) for column in columns])  # OSRM writes a single line

    return Pairs(name, "OSRM table", ("sources", "destinations", *matrices), blocks, ",", (), (True, True))
