"""The `capdom` command: finds each package's subcommands, and turns errors into exit codes.

A command's module imports what it needs inside the command, so that `capdom --help` loads no solver.
"""

import gc
import json
import os
import sys
import threading
import traceback
from enum import IntEnum
from functools import cache
from importlib.metadata import EntryPoints, entry_points
from typing import NoReturn

import click

from capdom.cli import interrupts, streams
from capdom.errors import (
    InfeasibleError,
    InputError,
    MissingToolError,
    Shortage,
    UndecidedError,
    is_out_of_memory,
    printable,
)
from capdom.quantity import exact_text
from capdom.wording import as_a_command


class Exit(IntEnum):
    OK = 0
    WRONG = 1  # a claim violated, a solution invalid, a finding made
    UNUSABLE = 2
    UNDECIDED = 3
    INFEASIBLE = 4
    BUG = 70  # capdom itself failed, which is no verdict
    INTERRUPTED = 130


@cache
def _registered() -> EntryPoints:
    return entry_points(group="capdom.commands")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_registered().names)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return next((entry.load() for entry in _registered().select(name=cmd_name)), None)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="capdom", message="capdom %(version)s")
def capdom() -> None:
    """Test algorithms for capacitated domination, and solve networks with a certificate.

    \b
    Exit codes: 0 as expected, 1 something is wrong, 2 unusable input or call,
                3 undecided within the budget, 4 infeasible instance.
    """


unwritten: list[str] = []
"""Why outputs of the running command could not be written after its work. It still shows its result."""


def run(arguments: list[str]) -> int:
    """Run one command, and return its exit code."""

    def fail(code: Exit, message: str, **more: object) -> int:
        click.echo(f"capdom: {printable(message)}", err=True)
        if "--json" in arguments:
            click.echo(json.dumps({"error": message, "exit": code, **more}))
        return code

    unwritten.clear()
    try:
        with as_a_command():
            code = int(capdom.main(arguments or ["--help"], prog_name="capdom", standalone_mode=False) or Exit.OK)
    except Exception as error:
        if isinstance(error, click.Abort) or interrupts.was_pressed():
            return fail(Exit.INTERRUPTED, "interrupted")
        if isinstance(error, InfeasibleError):
            return fail(Exit.INFEASIBLE, str(error), shortage=error.shortage and _shortage_json(error.shortage))
        if isinstance(error, MissingToolError | UndecidedError):
            return fail(Exit.UNDECIDED, str(error))
        if cause := _outside_cause(error):
            return fail(Exit.UNUSABLE, cause)
        traceback.print_exc()
        return fail(Exit.BUG, f"internal error, so no verdict: {error}")
    finally:
        for message in unwritten:
            click.echo(f"capdom: {printable(message)}", err=True)
    return Exit.UNUSABLE if unwritten and code != Exit.WRONG else code


def _shortage_json(shortage: Shortage) -> dict[str, object]:
    return {
        "clients": list(map(str, shortage.clients)),
        "demand": exact_text(shortage.demand),
        "sites": list(map(str, shortage.sites)),
        "capacity": exact_text(shortage.capacity),
    }


def _outside_cause(error: Exception) -> str | None:
    """One line, if the fault is in the call or in the machine, and not in capdom."""
    if isinstance(error, click.ClickException):
        return " ".join(error.format_message().split())
    if isinstance(error, InputError):
        return str(error)
    if is_out_of_memory(error):
        return "out of memory, so no verdict"
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
    return None


def tune_process() -> None:
    """For capdom's own processes. The library leaves its caller's settings alone."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here needs its thread pool, which is slow to start
    gc.set_threshold(200_000, 50, 100)  # large graphs make millions of objects and few cycles


def main() -> NoReturn:
    tune_process()
    streams.forgive_closed_pipes()
    interrupts.never_lose_one()
    try:
        code = run(sys.argv[1:])
    except KeyboardInterrupt:
        code = Exit.INTERRUPTED
    if code == Exit.INTERRUPTED or any(thread.daemon for thread in threading.enumerate()):
        sys.stdout.flush()  # work that was left behind, such as the compiler's, must not hold up the exit
        os._exit(code)
    sys.exit(code)
