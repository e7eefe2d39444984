"""Cells that stay in their file's bytes. Making a string of each takes several times longer than all the rest."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.int64]

WORD = 8  # bytes
MOST_WORDS = 6  # in a cell that is handled in bulk; a UUID takes five
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(WORD + 1)], "<u8")
_MAY_START_A_SPACE = np.array([byte <= 0x20 or byte in b"\xc2\xe1\xe2\xe3" for byte in range(256)])  # in UTF-8
_POWERS_OF_TEN = 10.0 ** np.arange(WORD * MOST_WORDS)
_QUOTE, _LINE_END, _ZERO = b'"\n0'


class Cells(Sequence[str]):
    """One column, as a sequence of strings without padding."""

    def __init__(self, data: bytes, starts: Numbers, lengths: Numbers) -> None:
        """`data` is UTF-8, and goes on for `MOST_WORDS` words after the last cell."""
        self.data, self.starts, self.lengths = data, starts, lengths

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, at: Any) -> Any:
        return self.at(at) if isinstance(at, slice) else self.at([at])[0]

    def __iter__(self) -> Iterator[str]:
        return iter(self.at(slice(None)))

    def at(self, rows: Any) -> list[str]:
        data, starts = self.data, self.starts[rows]
        spans = zip(starts.tolist(), (starts + self.lengths[rows]).tolist(), strict=True)
        return [data[start:end].decode(errors="surrogatepass").strip() for start, end in spans]

    def words(self) -> NDArray[np.uint64]:
        """The first `MOST_WORDS` words of the cells, filled with zero bytes: a row for each word, a column a cell."""
        count = min(max(1, -(-int(self.lengths.max()) // WORD)), MOST_WORDS)
        size = WORD * count
        from_each_byte: NDArray[np.void] = np.ndarray(len(self.data) - size + 1, f"V{size}", self.data, strides=(1,))
        words = np.ascontiguousarray(from_each_byte[self.starts].view("<u8").reshape(-1, count).T)
        for number in range(int(self.lengths.min()) // WORD, count):
            words[number] &= _FIRST_BYTES.take(self.lengths - WORD * number, mode="clip")
        return words

    def has_a_blank_or(self, text: str) -> bool:
        """Only the cells whose first and last bytes allow it become strings."""
        raw, wanted = np.frombuffer(self.data, np.uint8), text.encode(errors="surrogatepass")
        first, last = raw.take(self.starts), raw.take(self.starts + self.lengths - 1)
        may_be = (self.lengths == 0) | _MAY_START_A_SPACE.take(first)
        if wanted:
            may_be |= (first == wanted[0]) & ((last == wanted[-1]) | (last <= ord(" ")))
        return not {"", text}.isdisjoint(self.at(np.flatnonzero(may_be)))

    def decimals(self, mark: str | None) -> NDArray[np.float64]:
        """Good to 14 digits, where a cell is digits with at most one `mark`; inf where it is empty; else nan."""
        size = len(self)
        places = self.words().view(np.uint8).reshape(-1, size, WORD).transpose(0, 2, 1).copy().reshape(-1, size)
        is_mark = places == ord(mark) if mark else np.zeros_like(places, np.bool_)
        places -= np.uint8(_ZERO)
        is_digit = places < 10
        digits, marks = (each.view(np.uint8).sum(axis=0, dtype=np.uint8) for each in (is_digit, is_mark))
        up_to_the_mark = (is_mark * np.arange(1, len(places) + 1, dtype=np.uint8)[:, None]).sum(axis=0, dtype=np.uint8)
        decimal_places = (self.lengths - up_to_the_mark) * marks
        values = _whole_numbers(places * is_digit, is_digit)
        values /= _POWERS_OF_TEN.take(decimal_places, mode="clip")
        values[(digits == 0) | (marks > 1) | (digits + marks != self.lengths)] = np.nan
        values[self.lengths == 0] = np.inf
        return values


def _whole_numbers(digits: NDArray[np.uint8], is_digit: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Horner's rule down each column, passing over what is no digit. Neighbours are joined first, in narrow types."""
    values: NDArray[Any] = digits
    factors: NDArray[Any] = is_digit * np.uint8(9) + np.uint8(1)
    for kind in np.uint8, np.uint16, np.uint32:  # for 2, 4 and 8 digits
        values = np.multiply(values[::2], factors[1::2], dtype=kind) + values[1::2]
        factors = np.multiply(factors[::2], factors[1::2], dtype=kind)
    whole = np.zeros(digits.shape[1])
    for value, factor in zip(values, factors, strict=True):
        whole = whole * factor + value
    return whole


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
