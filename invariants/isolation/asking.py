"""Asking a helper about one instance. A hang or an exit of the user's code becomes an outcome like any other."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import ceil, inf
from pathlib import Path
from typing import Any, TypeVar

from capdom.errors import InputError
from capdom.instance import Instance
from invariants.core.outcome import Fatal, Outcome, Verdict
from invariants.isolation import clock, helper
from invariants.isolation.processes import exit_text
from invariants.isolation.serving import Callee
from invariants.isolation.user_code import is_users_file
from oracles.answers import Budget

T = TypeVar("T")

_USUAL_SECONDS = 5.0  # for one call of the user's code, for each `_USUAL_SIZE` vertices
_USUAL_SIZE = 100
_LONGEST_TRACE = 20_000  # characters, of which the last are kept
_OWN_SECONDS = 120.0  # for capdom's own work in a helper, between two calls of the user's code
_FRAME = re.compile(r'File "(.+)", line (\d+)')

_host: "tuple[UsersCode, Any] | None" = None
"""In a helper that is doing some of its caller's work: the code that it has loaded, and what that loaded as."""


class _OtherSourceError(InputError):
    pass


def first_answer(callee: Callee, function: Callable[[Any], T], path: Path) -> T:
    """`function` of what the file at `path` loads as, now."""
    helper.release()  # one that has loaded this file before may have loaded another version of it
    reply = helper.call(callee, function, seconds=helper.LOADING_SECONDS)
    if reply.answer is None:
        ending = "did not end" if reply.exit_code is None else f"ended Python, with {exit_text(reply.exit_code)}"
        raise InputError(f"{_users_line(reply.output) or path}: importing {path} {ending}")
    return reply.answer


@dataclass(frozen=True)
class UsersCode:
    """It can be pickled, so a worker on any machine that has the source can run it."""

    callee: Callee  # loads as something with a `digest`
    digest: str  # of the source that the command started with
    timeout: float | None

    def ask(self, function: Callable[..., T], instance: Instance, budget: Budget, *more: object) -> T | Outcome:
        """`function(loaded, instance, budget, *more)`, or the outcome that says why it gave no answer."""
        timeout = self.timeout or _USUAL_SECONDS * max(1, ceil(len(instance.nodes) / _USUAL_SIZE))
        left = inf if budget.seconds_left is None else budget.seconds_left
        if _host is not None and (_host[0] is self or _host[0] == self):
            clock.of_this_helper().allow(min(timeout, left))
            try:
                return function(_host[1], instance, budget, *more)
            finally:
                keep_alive()
        reply = self._call(_answer, function, instance, budget.work, left, more, seconds=min(timeout, left))
        output = reply.output.decode(errors="replace")[-_LONGEST_TRACE:]
        if isinstance(reply.answer, Outcome) and output:
            return replace(reply.answer, trace=(output + reply.answer.trace)[-_LONGEST_TRACE:])
        if reply.answer is not None:
            answer: T = reply.answer
            return answer
        if reply.timed_out and left < timeout:
            return Outcome(Verdict.UNDECIDED, "it had not ended when the time limit ran out")
        line = _users_line(reply.output)
        if reply.exit_code is not None:
            detail = ": ".join(filter(None, (line, f"it ended Python, with {exit_text(reply.exit_code)}")))
            return Fatal(Verdict.CRASH, detail, cause=detail, trace=output)
        detail = f"no answer within the time-out of {timeout:g} s" + (f", at {line}" if line else "")
        if isinstance(self.callee, helper.Inherited):
            detail += helper.FORK_WARNING
        return Fatal(Verdict.TIMEOUT, detail, trace=output)

    def hosting(self, work: Callable[[], T]) -> helper.Reply[T]:
        """`work()` in the helper, where each `ask` is a plain call. A hang or an exit loses all of it."""
        return self._call(_hosted, self, work, seconds=_OWN_SECONDS)

    def _call(self, function: Callable[..., Any], *arguments: object, seconds: float) -> helper.Reply[Any]:
        request = partial(helper.call, self.callee, _if_unchanged, self.digest, function, arguments, seconds=seconds)
        try:
            return request()
        except _OtherSourceError:  # a Dask worker's helper may be left from an earlier command, and is now released
            return request()


def keep_alive() -> None:
    """From hosted work, which has not hung."""
    clock.of_this_helper().allow(_OWN_SECONDS)


def report_progress(note: int) -> None:
    """From hosted work. If its helper is lost, the reply has the last note."""
    clock.of_this_helper().board.note = note


def _if_unchanged(loaded: Any, digest: str, function: Callable[..., T], arguments: tuple[object, ...]) -> T:
    if loaded.digest != digest:
        raise _OtherSourceError(
            "your source is not what this command started with: it was edited meanwhile, or differs on a worker"
        )
    return function(loaded, *arguments)


def _answer(
    loaded: Any, function: Callable[..., T], instance: Instance, work: float, seconds: float, more: tuple[object, ...]
) -> T:
    return function(loaded, instance, Budget(work, None if seconds == inf else time.monotonic() + seconds), *more)


def _hosted(loaded: Any, code: UsersCode, work: Callable[[], T]) -> T:
    global _host
    _host = code, loaded
    try:
        return work()
    finally:
        _host = None


def _users_line(output: bytes) -> str:
    """From the stack that a helper prints as it dies, which starts at the innermost call."""
    stack = output.decode(errors="replace").partition("(most recent call first)")[2]
    return next((f"{Path(file).name}:{line}" for file, line in _FRAME.findall(stack) if is_users_file(file)), "")
