"""The one console, for tables and for progress."""

from rich.console import Console


def console(*, stderr: bool = False) -> Console:
    """Markup is off, so that a user's id stays text. Output to a pipe or a log is 120 columns wide."""
    result = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not result.is_terminal:
        result.width = 120
    return result
