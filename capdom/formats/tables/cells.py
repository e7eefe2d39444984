"""Cells that stay in their file's bytes. Making a string of each takes several times longer than all the rest."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.int64]

WORD = 8  # bytes
MOST_WORDS = 6  # in a cell that is handled in bulk; a UUID takes five
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(WORD + 1)], "<u8")
_MAY_START_A_SPACE = np.array([byte <= 0x20 or byte in b"\xc2\xe1\xe2\xe3" for byte in range(256)])  # in UTF-8
_QUOTE, _LINE_END, _ZERO = b'"\n0'


class Cells(Sequence[str]):
    """One column, as a sequence of strings without padding."""

    def __init__(self, data: bytes, starts: Numbers, lengths: Numbers) -> None:
        """`data` is UTF-8, and goes on for `MOST_WORDS` words after the last cell."""
        self.data, self.starts, self.lengths = data, starts, lengths

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, at: Any) -> Any:
        return self._texts[at] if isinstance(at, slice) else self.at([at])[0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    @cached_property
    def _texts(self) -> list[str]:
        return self.at(slice(None))

    def at(self, rows: Any) -> list[str]:
        data, starts = self.data, self.starts[rows]
        spans = zip(starts.tolist(), (starts + self.lengths[rows]).tolist(), strict=True)
        return [data[start:end].decode(errors="surrogatepass").strip() for start, end in spans]

    def words(self) -> NDArray[np.uint64]:
        """The first `MOST_WORDS` words of the cells, filled with zero bytes: a row for each word, a column a cell."""
        count = min(max(1, -(-int(self.lengths.max()) // WORD)), MOST_WORDS)
        from_each_byte: NDArray[np.uint64] = np.ndarray(len(self.data) - WORD + 1, "<u8", self.data, strides=(1,))
        words = np.empty((count, len(self)), "<u8")
        for number, word in enumerate(words):
            kept = _FIRST_BYTES.take(self.lengths - WORD * number, mode="clip")
            np.bitwise_and(from_each_byte[WORD * number :][self.starts], kept, out=word)
        return words

    def has_a_blank(self) -> bool:
        first = np.frombuffer(self.data, np.uint8)[self.starts]
        may_be_blank = (self.lengths == 0) | _MAY_START_A_SPACE.take(first)
        return not all(self.at(np.flatnonzero(may_be_blank)))

    def decimals(self, mark: str | None) -> NDArray[np.float64]:
        """Good to 14 digits, where a cell is digits with at most one `mark`; inf where it is empty; else nan."""
        words, size = self.words(), len(self)
        places = words.view(np.uint8).reshape(-1, size, WORD).transpose(0, 2, 1).reshape(-1, size)
        places = np.ascontiguousarray(places[: self.lengths.max()])
        digits = places - np.uint8(_ZERO)
        is_digit, is_mark = digits < 10, places == ord(mark) if mark else np.zeros_like(places, np.bool_)
        digits *= is_digit
        factors = is_digit * np.uint8(9) + np.uint8(1)
        whole, after_the_mark, is_after = np.zeros(size), np.zeros(size, np.uint8), np.zeros(size, np.bool_)
        for place in range(len(places)):
            whole *= factors[place]
            whole += digits[place]
            after_the_mark += is_after & is_digit[place]
            is_after |= is_mark[place]
        count = is_digit.sum(axis=0, dtype=np.uint8)
        values = whole / (10.0 ** np.arange(len(places) + 1)).take(after_the_mark)
        values[(count == 0) | (count + is_after != self.lengths)] = np.nan
        values[self.lengths == 0] = np.inf
        return values


def split(piece: str, delimiter: str, width: int) -> list[Cells] | None:
    """The columns. None unless each line has `width` cells, and quotes stand only round whole cells."""
    if not piece.endswith("\n") or not delimiter.isascii():
        return None
    data = piece.encode(errors="surrogatepass") + bytes(WORD * MOST_WORDS)
    raw = np.frombuffer(data, np.uint8)
    is_line_end = raw == _LINE_END
    ends = np.flatnonzero(is_line_end | (raw == ord(delimiter)))
    if len(ends) != width * np.count_nonzero(is_line_end) or not is_line_end[ends[width - 1 :: width]].all():
        return None
    starts = np.concatenate(([0], ends[:-1] + 1))
    lengths = ends - starts
    if delimiter == " " and not lengths.all():  # several spaces are one mark
        return None
    if '"' in piece:
        is_quoted = (raw[starts] == _QUOTE) & (raw[ends - 1] == _QUOTE) & (lengths > 1)
        if 2 * np.count_nonzero(is_quoted) != np.count_nonzero(raw == _QUOTE):
            return None
        starts, lengths = starts + is_quoted, lengths - 2 * is_quoted
    return [Cells(data, starts[at::width].copy(), lengths[at::width].copy()) for at in range(width)]


def texts_at(column: Sequence[str], rows: Numbers) -> list[str]:
    return column.at(rows) if isinstance(column, Cells) else [column[row] for row in rows.tolist()]
