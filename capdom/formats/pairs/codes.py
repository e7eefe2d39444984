"""A number for each id, in the order in which they first come."""

from array import array

import numpy as np

from capdom.formats.ids import one_spelling
from capdom.formats.tables.blocks import Block
from capdom.formats.tables.cells import MOST_WORDS, WORD, Cells, Numbers

_SLOT_BITS = 18  # of a hash table: with a few thousand ids, about one in a hundred has to share its slot
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing


class Ids(dict[str, int]):
    """The dictionary decides. Cells of one block that have the same bytes share a look-up."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._by_spelling: dict[str, int] = {}
        self._first_alike = array("q")

    def __missing__(self, text: str) -> int:
        code = self[text] = len(self.texts)
        self.texts.append(text)
        self._first_alike.append(self._by_spelling.setdefault(one_spelling(text), code))
        return code

    def codes(self, block: Block) -> Numbers:
        """For each row, its source and its target."""
        sources, targets = block.columns[:2]
        if isinstance(sources, Cells) and isinstance(targets, Cells):
            starts = np.stack((sources.starts, targets.starts), axis=1).ravel()
            lengths = np.stack((sources.lengths, targets.lengths), axis=1).ravel()
            if lengths.max() <= WORD * MOST_WORDS:
                return self._in_bulk(Cells(sources.data, starts, lengths)).reshape(-1, 2)
        ends = [""] * (2 * len(block.lines))
        ends[::2], ends[1::2] = sources, targets
        return self._looked_up(ends).reshape(-1, 2)

    def merged(self, codes: Numbers) -> Numbers:
        """With one code for all spellings of an id."""
        if len(self._by_spelling) == len(self.texts):
            return codes
        return np.frombuffer(self._first_alike, np.int64)[codes]

    def _looked_up(self, texts: list[str]) -> Numbers:
        return np.fromiter(map(self.__getitem__, texts), np.int64, len(texts))

    def _in_bulk(self, ends: Cells) -> Numbers:
        words, own = ends.words(), np.arange(len(ends))
        hashes = np.zeros(len(ends), np.uint64)
        for word in words:
            hashes = (hashes ^ word) * _MIXER
            hashes = (hashes ^ (hashes >> np.uint64(32))) * _MIXER
        slots = (hashes >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
        first_in_slot = np.full(2**_SLOT_BITS, len(ends))
        np.minimum.at(first_in_slot, slots, own)
        alike = first_in_slot.take(slots)
        for word in words:  # a cell that only shares the slot is looked up by itself
            np.copyto(alike, own, where=word.take(alike) != word)
        codes, firsts = np.zeros(len(ends), np.int64), np.flatnonzero(alike == own)
        codes[firsts] = self._looked_up(ends.at(firsts))
        return codes.take(alike)
