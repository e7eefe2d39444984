"""Bytes out. Nothing that was there is lost to a failure, and every failure names the file."""

import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from capdom.errors import InputError


def descriptor_of(path: Path) -> int | None:
    """The open stream that `path` means, if any. Opening it again, or replacing its file, would erase a log."""
    if str(path) == "-":
        return 1
    if numbered := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", str(path)):
        return int(numbered[1])
    for descriptor in (1, 2):
        with suppress(OSError, ValueError):
            if os.path.samestat(path.stat(), os.fstat(descriptor)) and not path.samefile(os.devnull):
                return descriptor
    return None


def write_atomically(path: Path, content: str | bytes) -> None:
    """After a crash or on a full disk, `path` holds either what it held before or all of `content`."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _naming(path):
        if (descriptor := descriptor_of(path)) is not None:
            sys.stdout.flush()
            with suppress(BrokenPipeError), open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif _is_a_device(path):
            path.write_bytes(data)
        else:
            with _draft_for(path) as (draft, target):
                with draft.open("xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                if target.exists():
                    shutil.copymode(target, draft)
                draft.replace(target)


def check_writable(path: Path) -> None:
    """Refuse a hopeless output before the work, by trying it."""
    with _naming(path):
        if (descriptor := descriptor_of(path)) is not None:
            os.write(descriptor, b"")
        elif path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        elif not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
        elif not _is_a_device(path):
            with _draft_for(path) as (draft, _):
                draft.write_bytes(b"\n")


def check_folder(path: Path) -> None:
    """The same for a folder that is made only if it is needed."""
    with _naming(path):
        _check_name(path)
        nearest = next(folder for folder in (path.absolute(), *path.absolute().parents) if os.path.lexists(folder))
        if str(path) == "-" or not nearest.is_dir():
            raise InputError(f"{path}: cannot be made a folder")
        with _draft_for(nearest / secrets.token_hex(6)) as (draft, _):
            draft.write_bytes(b"\n")


def make_folder(path: Path) -> None:
    with _naming(path, "made a folder"):
        path.mkdir(parents=True, exist_ok=True)


def _is_a_device(path: Path) -> bool:
    """Or a pipe. It must not be replaced."""
    return path.exists() and not path.is_file()


def _check_name(path: Path) -> None:
    """Raises OSError for a name that is too long, or a loop of links. Since Python 3.14, `exists` hides both."""
    with suppress(FileNotFoundError, NotADirectoryError):
        path.stat()


@contextmanager
def _draft_for(path: Path) -> Iterator[tuple[Path, Path]]:
    """A name beside the file that `path` leads to, and that file."""
    _check_name(path)
    target = path.resolve()
    if target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise InputError(f"{path}: cannot be written: it is read-only")
    draft = target.with_name(f".capdom-{secrets.token_hex(6)}.tmp")
    try:
        yield draft, target
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _naming(path: Path, fate: str = "written") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be {fate}: {error.strerror or error}") from None
