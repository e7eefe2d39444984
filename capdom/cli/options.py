"""The arguments and options that commands share."""

import shlex
import time
from collections.abc import Callable
from functools import wraps
from math import isfinite
from pathlib import Path
from typing import Any

import click

from capdom.cli.paths import Input, Output
from capdom.cli.progress import progress
from capdom.errors import InfeasibleError, NotPlanarError, printable
from capdom.formats.names import SUFFIXES
from capdom.wording import counted

_LARGE = 2_000_000  # bytes
_OUTSIDE = 0.35  # seconds of a time limit that go to starting Python and to leaving it

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object on standard output.")
seed_option = click.option("--seed", type=int, default=0, show_default=True, help="Seed for all random choices.")
inseparable_option = click.option("--inseparable", is_flag=True, help="Each client is served by a single server.")
html_option = click.option("--html", type=Output(), help="Also write a report page.")


class Seconds(click.types.FloatParamType):
    name = "seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        seconds: float = super().convert(value, param, ctx)
        if not isfinite(seconds) or seconds < 0:
            self.fail(f"{value!r} is not a number of seconds", param, ctx)
        return seconds


def time_limit_option(help_text: str, default: float | None = None) -> Callable[[Callable[..., Any]], Any]:
    """Passes `deadline`, on the clock of `time.monotonic`. It is set before any input is read."""
    return click.option(
        "--time-limit",
        "deadline",
        type=Seconds(),
        default=default,
        show_default=True,
        callback=lambda _context, _option, seconds: None if seconds is None else time.monotonic() + seconds - _OUTSIDE,
        help=help_text,
    )


def output_option(help_text: str, *, required: bool = False) -> Callable[[Callable[..., Any]], Any]:
    return click.option("-o", "--output", type=Output(), required=required, help=help_text)


_READING_NAMES = (
    "edges",
    "sites",
    "two_sided",
    "within",
    "distance",
    "where",
    "every_row",
    "cost",
    "capacity",
    "demand",
    "min_copies",
    "max_copies",
    "inseparable",
    "id",
    "source",
    "target",
    "decimal",
    "encoding",
    "format",
    "skip_lines",
)
_READING = (
    click.option("--edges", type=Input(), help="The edge table or the distances, when FILE is a node table."),
    click.option("--sites", type=Input(), help="The table of sites. FILE is then the table of clients."),
    click.option(
        "--two-sided/--one-sided",
        default=None,
        help="Sources or rows are clients, and targets or columns are sites; or each place is both.",
    ),
    click.option("--within", metavar="R", help="A row or a cell is an edge only if its distance is at most R."),
    click.option("--distance", metavar="NAME", help="The column that holds that distance."),
    click.option("--where", metavar="NAME", help="A row is an edge only if this column holds 1 or TRUE."),
    click.option("--every-row", is_flag=True, help="Each row is an edge, whatever its other columns hold."),
    *(
        click.option(f"--{name}", metavar="NAME|NUMBER", help=f"The attribute that holds the {name}, or one for all.")
        for name in ("cost", "capacity", "demand")
    ),
    click.option("--min-copies", metavar="NAME|NUMBER", help="Likewise for the copies that are there already."),
    click.option("--max-copies", metavar="NAME|NUMBER", help="Likewise for the most copies that a vertex may have."),
    inseparable_option,
    click.option("--id", metavar="NAME", help="The column of a node table, or the key in JSON, that holds the ids."),
    *(
        click.option(
            f"--{end}", metavar="NAME", help=f"The column of each edge's {end}; for a matrix, rows or columns."
        )
        for end in ("source", "target")
    ),
    click.option("--skip-lines", type=click.IntRange(min=0), metavar="N", help="Pass over FILE's first N lines."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark in a table."),
    click.option("--encoding", help="The text encoding, if it is not Unicode or Windows-1252."),
    click.option(
        "--format", type=click.Choice(list(SUFFIXES)), help="FILE's format, if its content does not settle it."
    ),
)


def instance_argument(command: Callable[..., int]) -> Callable[..., int]:
    """Adds FILE and the options for reading it. The command receives the `instance` and its `file`."""

    @wraps(command)
    def with_instance(file: Path, **options: Any) -> int:
        note_prefix = "" if options["edges"] else f"{file}: "  # with several tables, a note may be about another
        large = next((path for path in (options["edges"], file) if path and _is_large(path)), None)
        with progress(f"reading {large}" if large else ""):
            from capdom.formats.instances import read_instance

            instance = read_instance(file, **{name: options.pop(name) for name in _READING_NAMES})
        try:
            code = command(instance=instance, file=file, **options)
        except (InfeasibleError, NotPlanarError) as error:
            error.args = (f"{file}: {error}",)
            raise
        # After the work, so that a refusal stays one line.
        sizes = f"{counted(len(instance.nodes), 'vertex')}, {counted(instance.edge_count, 'edge')}"
        sizes += ", inseparable demand" * instance.inseparable
        click.echo(printable(f"read {file} as {instance.format}: {sizes}"), err=True)
        for note in instance.notes:
            click.echo(f"note: {printable(note_prefix + note)}", err=True)
        return code

    for option in reversed(_READING):
        with_instance = option(with_instance)
    return click.argument("file", type=Input())(with_instance)


def _is_large(file: Path) -> bool:
    try:
        return sum(one.stat().st_size for one in (file.glob("*.csv") if file.is_dir() else [file])) >= _LARGE
    except OSError:  # the reader names the cause
        return False


def instance_call() -> str:
    """The running command with FILE and the options that read it, ready to be pasted into a shell."""
    context = click.get_current_context()
    given = (word for name in _READING_NAMES for word in _as_typed(name, context.params[name]))
    return shlex.join(map(str, ("capdom", context.info_name, context.params["file"], *given)))


def _as_typed(name: str, value: object) -> list[object]:
    flag = f"--{name.replace('_', '-')}"
    if name == "two_sided" and value is False:
        return ["--one-sided"]
    if value is True:
        return [flag]
    return [flag, value] if value else []
