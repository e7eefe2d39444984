"""Pairs of ids with values: edge tables, and tables or matrices of distances.

`finding` tells how a text lists its pairs, `scanning` keeps those that are edges, `questions` asks what the options
leave open, and `assembling` makes the instance.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from capdom.formats.tables.blocks import Block


class Pairs(NamedTuple):
    """However the file lays them out. The first two columns are the source and the target."""

    name: str
    format: str
    header: Sequence[str]
    blocks: Callable[[], Iterator[Block]]
    delimiter: str
    notes: Sequence[str] = ()
    by_position: tuple[bool, bool] = (False, False)  # each side's ids are numbers from 0, for lack of labels
