"""A file's text, piece by piece, so that a long table is never in memory as a whole."""

import codecs
from collections.abc import Iterator
from io import BytesIO, IncrementalNewlineDecoder
from typing import IO

from capdom.formats.files import ARCHIVES, decode, marked_encoding

_PIECE = 2**19  # bytes; few enough that a piece's cells stay in the processor's cache
_START = 200_000  # characters; enough to tell what a file is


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
        blanked = max(self._skipped - below, 0)
        left = below + blanked
        for piece in self._whole_lines():
            if left:
                *passed, piece = piece.split("\n", min(left, len(piece)))
                left -= len(passed)
                piece = "" if left else "\n" * blanked + piece
            if piece:
                yield piece

    def _whole_lines(self) -> Iterator[str]:
        waiting: list[str] = []
        for number, chunk in enumerate(self._decoded()):
            lines, line_end, rest = (chunk if number else chunk.lstrip("\ufeff")).rpartition("\n")
            if line_end:
                yield "".join((*waiting, lines, line_end))
                waiting.clear()
            waiting.append(rest)
        yield "".join(waiting).removesuffix("\x1a")

    def _decoded(self) -> Iterator[str]:
        decoder = IncrementalNewlineDecoder(codecs.getincrementaldecoder(self._encoding)(), translate=True)
        position = 0
        while True:
            self._stream.seek(position)
            chunk = self._stream.read(_PIECE)
            position += len(chunk)
            yield decoder.decode(chunk, final=not chunk)
            if not chunk:
                return

    def _is_text(self) -> bool:
        try:
            b"\n\0\0\0".decode(self._encoding, "ignore")  # refuses a codec that is no text encoding
            return not any("\0" in chunk for chunk in self._decoded())
        except (LookupError, UnicodeError):
            return False
