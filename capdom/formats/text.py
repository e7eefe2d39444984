"""A file's text, piece by piece, so that a long table is never in memory as a whole."""

from collections.abc import Iterator
from io import BytesIO, RawIOBase, TextIOWrapper
from itertools import islice
from typing import IO, BinaryIO, cast

from capdom.formats.files import ARCHIVES, decode, marked_encoding

_PIECE = 2**19  # characters; few enough that a piece's cells stay in the processor's cache
_START = 200_000  # characters; enough to tell what a file is


class _Cursor(RawIOBase):
    """Reads a stream from its start, wherever other readers have left it."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._position = stream, 0

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        self._stream.seek(self._position)
        data = self._stream.read(size)
        self._position += len(data)
        return data


class Text:
    """It can be gone through any number of times, even twice at once. Each line ends in a line feed alone."""

    def __init__(self, stream: IO[bytes], name: str, encoding: str | None = None, skipped: int = 0) -> None:
        """The first `skipped` lines become empty, so that the others keep their numbers."""
        self.name, self._stream, self._skipped = name, stream, skipped
        self.notes: list[str] = []
        stream.seek(0)
        head = stream.read(_PIECE)
        self._encoding = encoding or marked_encoding(head) or "utf-8"
        if head.startswith(ARCHIVES) or not self._is_text():
            stream.seek(0)
            text, self.notes = decode(stream.read(), name, encoding)  # it names the fault, or finds another way
            self._stream, self._encoding = BytesIO(text.encode(errors="replace")), "utf-8"
        self.start, self.is_short = "", True
        for piece in self.pieces():
            self.start += piece
            if len(self.start.lstrip()) > _START:
                self.start, self.is_short = self.start[: len(self.start) - len(self.start.lstrip()) + _START], False
                break

    def whole(self) -> str:
        return "".join(self.pieces())

    def pieces(self, below: int = 0) -> Iterator[str]:
        """Whole lines, from below the line of that number."""
        text = TextIOWrapper(cast(BinaryIO, _Cursor(self._stream)), self._encoding)
        passed = sum(1 for _ in islice(text, max(below, self._skipped)))
        piece = "\n" * (passed - below) + text.read(_PIECE).lstrip("" if passed else "\ufeff")
        while piece := (piece + text.readline()).removesuffix("\x1a"):
            yield piece
            piece = text.read(_PIECE)

    def _is_text(self) -> bool:
        try:
            return not any("\0" in piece for piece in self.pieces())
        except (LookupError, UnicodeError):
            return False
