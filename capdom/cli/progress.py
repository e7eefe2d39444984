"""One line of progress on standard error: live on a terminal, and now and then in a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

import click

from capdom.errors import printable

_LOG_SECONDS = 5


@contextmanager
def progress(first: str = "") -> Iterator[Callable[[str], None]]:
    """`first` is shown at once, for work that is known to be long."""
    from rich.text import Text

    from capdom.cli.console import console

    errors = console(stderr=True)
    latest, over = [printable(first)], Event()
    if errors.is_terminal:
        with errors.status(Text(latest[0])) as status:
            yield lambda line: status.update(Text(line))
        return
    if first:
        click.echo(latest[0], err=True)

    def log() -> None:
        while not over.wait(_LOG_SECONDS):
            if latest[0]:
                click.echo(latest[0], err=True)

    def show(line: str) -> None:
        latest[0] = line

    (logging := Thread(target=log, daemon=True)).start()
    try:
        yield show
    finally:
        over.set()
        logging.join()
