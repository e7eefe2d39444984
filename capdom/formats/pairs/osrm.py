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
    shapes = {
        (len(rows), len(row)) if isinstance(row, list) else (0, 0)
        for rows in matrices.values()
        for row in (rows if isinstance(rows, list) and rows else [None])
    }
    if len(shapes) > 1 or 0 in (shape := shapes.pop()):
        raise InputError(f"{name}: expected OSRM's table, with a list of equal length for each source")

    def blocks() -> Iterator[Block]:
        height, width = shape
        for source in range(height):
            columns = [[source] * width, range(width), *(rows[source] for rows in matrices.values())]
            yield Block([source + 1] * width, [list(map(str, column)) for column in columns])

    return Pairs(name, "OSRM table", ("sources", "destinations", *matrices), blocks, ",", (), (True, True))
