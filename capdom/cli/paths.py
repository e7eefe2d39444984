"""The files that a command reads and writes. An output is tried before the work, and may never be an input."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from capdom.errors import InputError


class _Named(click.Path):
    """click's own tests are off, so that every failure has capdom's one-line message."""

    def __init__(self) -> None:
        super().__init__(path_type=Path, allow_dash=True, readable=False)


class Input(_Named):
    pass


class Output(_Named):
    pass


class Folder(_Named):
    """To write into."""


class Command(click.Command):
    def invoke(self, ctx: click.Context) -> Any:
        from capdom.formats.writing import check_folder, check_writable

        def of(kind: type) -> list[Path]:
            given = (ctx.params.get(param.name or "") for param in self.params if isinstance(param.type, kind))
            return [Path(path) for path in given if path is not None]

        outputs = of(Output)
        for folder in of(Folder):
            check_folder(folder)
        for number, output in enumerate(outputs):
            # A folder that the command makes may be the place of its report.
            if not any(
                os.path.abspath(output.parent) == os.path.abspath(one) and not one.exists() for one in of(Folder)
            ):
                check_writable(output)
            _refuse_the_same(output, _files_in(of(Input)), "an input")
            _refuse_the_same(output, outputs[:number], "another output")
            for folder in of(Folder):
                kept = (folder / "campaign.sqlite", folder / "lock", *folder.glob("findings/*.json"))
                _refuse_the_same(output, kept, "part of the campaign")
        return super().invoke(ctx)


def command(name: str | None = None) -> Callable[[Callable[..., Any]], Command]:
    return click.command(name, cls=Command)


def _files_in(inputs: Iterable[Path]) -> Iterable[Path]:
    for path in inputs:
        if str(path) == "-":
            yield Path("/dev/stdin")
        elif os.path.isdir(path):
            from capdom.formats.instances import table_in

            # A new nodes.csv would hide a nodes.tsv.
            yield from (one for stem in ("nodes", "edges") for one in (table_in(path, stem), path / f"{stem}.csv"))
        else:
            yield path


def _refuse_the_same(output: Path, others: Iterable[Path], what: str) -> None:
    """Through links of either kind. A terminal or a pipe may well be both read and written."""
    output = Path("/dev/stdout") if str(output) == "-" else output
    for other in others:
        with suppress(OSError, RuntimeError):
            if output.is_file() and output.samefile(other) if output.exists() else output.resolve() == other.resolve():
                raise InputError(f"{output}: will not be written, since it is also {what} ({other})")
