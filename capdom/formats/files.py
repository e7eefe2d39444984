"""Bytes in. Every failure names the file."""

import codecs
import gzip
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader, StringIO
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from capdom.errors import InputError
from capdom.formats.notes import Caution
from capdom.wording import option

MAX_BYTES = 512 * 2**20
"""Of one file, after decompression."""

ARCHIVES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_CHUNK = 2**20
_GZIP = b"\x1f\x8b"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def is_standard_input(path: Path) -> bool:
    return str(path) == "-"


def name_of(path: Path) -> str:
    return "standard input" if is_standard_input(path) else str(path)


@contextmanager
def open_bytes(path: Path) -> Iterator[BufferedReader]:
    """A file or standard input as a stream, unzipped if it is gzip. Failures while it is read are named too."""
    try:
        source = sys.stdin.fileno() if is_standard_input(path) else path
        with open(source, "rb", closefd=not is_standard_input(path)) as file:
            zipped = file.peek(2).startswith(_GZIP)
            yield BufferedReader(gzip.GzipFile(fileobj=file)) if zipped else file
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name_of(path)}: broken gzip data: {error}") from None
    except OSError as error:
        raise InputError(f"{name_of(path)}: cannot be read: {error.strerror or error}") from None


@contextmanager
def rewindable(path: Path) -> Iterator[IO[bytes]]:
    """Gzip or a pipe waits on disk until its size is known, so that refusing a large one takes little memory."""
    too_large = InputError(f"{name_of(path)}: larger than the limit of {MAX_BYTES // _CHUNK} MiB, unzipped")
    with open_bytes(path) as stream:
        if not is_standard_input(path) and path.is_file():
            if path.stat().st_size > MAX_BYTES:
                raise too_large
            if not isinstance(stream.raw, gzip.GzipFile):
                yield stream
                return
        with SpooledTemporaryFile(32 * _CHUNK) as spool:
            while chunk := stream.read(_CHUNK):
                spool.write(chunk)
                if spool.tell() > MAX_BYTES:
                    raise too_large
            spool.seek(0)
            yield spool


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    if data.startswith(ARCHIVES):
        raise InputError(f"{name}: this is a workbook or a zip archive; save each sheet as CSV")
    encoding = encoding or marked_encoding(data)
    try:
        text, notes = data.decode(encoding or "utf-8"), list[str]()
    except LookupError:
        raise InputError(f"{name}: unknown text encoding {encoding!r}") from None
    except UnicodeError as error:
        lenient = data.decode(errors="replace")
        is_damaged = len(re.findall("[^\0-\x7f]", lenient)) > 2 * lenient.count("\ufffd")  # most of it is UTF-8
        if encoding or is_damaged or any(byte in data for byte in b"\x81\x8d\x8f\x90\x9d"):
            where = f"byte {error.start}: " if isinstance(error, UnicodeDecodeError) else ""
            raise InputError(
                f"{name}: {where}not {encoding or 'UTF-8'} text; {option('encoding')} names another"
            ) from None
        text = data.decode("cp1252")
        notes = [Caution(f"{Path(name).name} is not UTF-8; read as Windows-1252 (see {option('encoding')})")]
    if "\0" in text:
        raise InputError(f"{name}: not text: it holds a zero byte")
    return text.lstrip("\ufeff").removesuffix("\x1a"), notes


def marked_encoding(data: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        return marked
    if len(data) >= 2 and data[:2].count(0) == 1:  # UTF-16 without its mark
        return "utf-16-le" if data[0] else "utf-16-be"
    declared = re.match(rb"""<\?xml[^>]{0,80}encoding=["']((?!utf)[\w-]+)""", data, re.IGNORECASE)
    return declared[1].decode() if declared else None


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """Numbered from 1, whatever the line ends are."""
    return enumerate(StringIO(text, newline=None), 1)
