"""A number for each id, in the order in which they first come."""

from array import array

import numpy as np
from numpy.typing import NDArray

from capdom.formats.ids import one_spelling
from capdom.formats.tables.blocks import Block
from capdom.formats.tables.cells import MOST_WORDS, WORD, Cells, Numbers

_SLOT_BITS = 18  # of the cache: with a few thousand ids, about one in a hundred has to share its slot
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing


class Ids(dict[str, int]):
    """The dictionary decides. A cache from a cell's bytes to its code only saves making the string."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._by_spelling: dict[str, int] = {}
        self._first_alike = array("q")
        self._cached_codes = np.zeros(0, np.int64)
        self._cached_words = np.zeros((0, 2**_SLOT_BITS), "<u8")  # no id is empty, so none matches an unused slot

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
                return self._through_the_cache(Cells(sources.data, starts, lengths)).reshape(-1, 2)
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

    def _through_the_cache(self, ends: Cells) -> Numbers:
        words = ends.words()
        if len(words) > len(self._cached_words):
            self._cached_words = np.zeros((len(words), 2**_SLOT_BITS), "<u8")
            self._cached_codes = np.zeros(2**_SLOT_BITS, np.int64)
        hashes = _hashes(words)
        slots = (hashes >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
        is_missed = np.zeros(len(ends), np.bool_)
        for number, cached in enumerate(self._cached_words):
            is_missed |= cached.take(slots) != (words[number] if number < len(words) else 0)
        codes = self._cached_codes.take(slots)
        if not len(missed := np.flatnonzero(is_missed)):
            return codes

        _, firsts, groups = np.unique(hashes[missed], return_index=True, return_inverse=True)
        alike = missed[firsts][groups]  # the first cell with the same hash
        if any((word[alike] != word[missed]).any() for word in words):
            alike = firsts = missed
        else:
            firsts = np.sort(missed[firsts])
        codes[firsts] = self._looked_up(ends.at(firsts))
        codes[missed] = codes[alike]
        stored = firsts[np.unique(slots[firsts], return_index=True)[1]]
        self._cached_words[:, slots[stored]] = 0
        self._cached_words[: len(words), slots[stored]] = words[:, stored]
        self._cached_codes[slots[stored]] = codes[stored]
        return codes


def _hashes(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """From the last word to the first, so that words of zeros at the end make no difference."""
    hashes = np.zeros(words.shape[1], np.uint64)
    for word in words[::-1]:
        hashes = (hashes ^ word) * _MIXER
        hashes = (hashes ^ (hashes >> np.uint64(32))) * _MIXER
    return hashes
