"""Counts and options in messages."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

_IRREGULAR = {"vertex": "vertices", "copy": "copies", "witness": "witnesses", "entry": "entries", "patch": "patches"}
_NAMED = 12  # vertices, in a message
_commands_running: list[None] = []


def counted(count: int, noun: str) -> str:
    """`1 vertex`, `2 findings`, `1,000 copies`."""
    return f"{count:,} {noun if count == 1 else _IRREGULAR.get(noun, f'{noun}s')}"


def option(keyword: str, value: object = None) -> str:
    """As this caller would write it: `--decimal comma` in a command, and `decimal='comma'` in Python."""
    if in_a_command():
        return f"--{keyword.replace('_', '-')}" + ("" if value is None else f" {shlex.quote(str(value))}")
    return f"{keyword}={'...' if value is None else repr(value)}"


def in_a_command() -> bool:
    return bool(_commands_running)


@contextmanager
def as_a_command() -> Iterator[None]:
    _commands_running.append(None)
    try:
        yield
    finally:
        _commands_running.pop()


def named(nodes: Sequence[object], noun: str) -> str:
    """`2 clients ('a', 'b')`."""
    names = ", ".join(repr(str(node)) for node in nodes[:_NAMED]) + ", ..." * (len(nodes) > _NAMED)
    return f"{counted(len(nodes), noun)} ({names})"
