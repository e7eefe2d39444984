"""A lemma as a claim, which the rest of capdom cannot tell from one of the paper's."""

import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil, inf
from pathlib import Path

from capdom.errors import InputError
from capdom.instance import Instance
from invariants.case import Case
from invariants.catalogue import OWN, Catalogue, Origin
from invariants.claim import Claim, Precondition
from invariants.isolation import helper
from invariants.isolation.carrying import carried
from invariants.isolation.keeper import Callee
from invariants.isolation.processes import exit_text
from invariants.isolation.user_code import is_users_file
from invariants.lemmas.calling import outcome_of
from invariants.lemmas.definition import Heading, Lemma
from invariants.lemmas.files import LemmaFile, Loaded
from invariants.outcome import Fatal, Outcome, Verdict
from invariants.scope import values_named
from oracles.answers import Budget

_USUAL_SECONDS = 5.0  # for one call of a lemma, for each `_USUAL_SIZE` vertices
_USUAL_SIZE = 100
_LONGEST_TRACE = 20_000  # characters, of which the last are kept
_FRAME = re.compile(r'File "(.+)", line (\d+)')


class _OtherSourceError(InputError):
    pass


def in_this_process(lemmas: Sequence[Lemma]) -> Catalogue:
    """For `invariants.check`, where a debugger can follow the call."""
    by_heading = {one.heading: one for one in lemmas}
    return _catalogue([one.heading for one in lemmas], lambda heading: partial(_called_here, by_heading[heading]))


def in_a_helper(lemma: Lemma, timeout: float | None) -> Catalogue:
    callee = carried(Loaded((lemma,)))
    return _catalogue([lemma.heading], lambda heading: _InAHelper(callee, "", heading.id, timeout))


def from_file(path: Path | None, timeout: float | None = None) -> Catalogue:
    """The catalogue for `--lemmas FILE`; with no file, capdom's own."""
    if timeout == 0:
        raise InputError("--timeout must be above 0")
    if path is None:
        return OWN
    file = LemmaFile(path.absolute(), str(path))
    helper.release()  # one that has loaded this file before may have loaded another version of it
    reply = helper.call(file, _headings, seconds=helper.LOADING_SECONDS)
    if reply.answer is None:
        ending = "did not end" if reply.exit_code is None else f"ended Python, with {exit_text(reply.exit_code)}"
        raise InputError(f"{_users_line(reply.output) or path}: importing {path} {ending}")
    headings, digest = reply.answer
    catalogue = _catalogue(headings, lambda heading: _InAHelper(file, digest, heading.id, timeout))
    return replace(catalogue, origin=Origin(path, digest))


def _catalogue(headings: list[Heading], check_for: Callable[[Heading], Callable[[Case], Outcome]]) -> Catalogue:
    seen: dict[str, Heading] = {}
    for heading in headings:
        if heading.id in OWN:
            raise InputError(f"{heading.place}: {heading.id} is the id of one of capdom's own claims; choose another")
        first = seen.setdefault(heading.id.lower(), heading)  # some file systems ignore case
        if first is not heading:
            raise InputError(f"{heading.place}: the id {heading.id} is repeated; it is first used at {first.place}")
    return Catalogue(tuple(_claim(heading, check_for(heading)) for heading in headings))


def _claim(heading: Heading, check: Callable[[Case], Outcome]) -> Claim:
    scope = heading.scope
    needs = (
        (not scope.limits, "an instance without limits on copies", scope.has_limits),
        (scope.values != "any", values_named(scope.values).text, scope.has_values),
        (scope.family is not None, f"a graph of the family {scope.family}", scope.has_graph),
    )
    return Claim(
        id=heading.id,
        place=heading.place,
        statement=heading.statement,
        check=check,
        preconditions=tuple(Precondition(text, partial(_is_met, test)) for applies, text, test in needs if applies),
        takes_limits=True,  # or its own precondition says otherwise
        scope=scope,
    )


def _is_met(test: Callable[[Instance], bool], case: Case) -> bool:
    return test(case.instance)


def _called_here(lemma: Lemma, case: Case) -> Outcome:
    return outcome_of(lemma, case.instance, case.budget)


@dataclass(frozen=True)
class _InAHelper:
    """A lemma's check. It can be pickled, so a worker on any machine that has the source can run it."""

    callee: Callee
    digest: str  # of the source that the command started with
    lemma_id: str
    timeout: float | None

    def __call__(self, case: Case) -> Outcome:
        instance, budget = case.instance, case.budget
        timeout = self.timeout or _USUAL_SECONDS * max(1, ceil(len(instance.nodes) / _USUAL_SIZE))
        left = inf if budget.seconds_left is None else budget.seconds_left
        request = self.digest, self.lemma_id, instance, budget.work, left
        try:
            reply = helper.call(self.callee, _judged, *request, seconds=min(timeout, left))
        except _OtherSourceError:  # a Dask worker's helper may be left from an earlier command, and is now released
            reply = helper.call(self.callee, _judged, *request, seconds=min(timeout, left))
        output = reply.output.decode(errors="replace")
        if (outcome := reply.answer) is not None:
            return replace(outcome, trace=(output + outcome.trace)[-_LONGEST_TRACE:]) if output else outcome
        if reply.timed_out and left < timeout:
            return Outcome(Verdict.UNDECIDED, "it had not ended when the time limit ran out")

        line = _users_line(reply.output)
        if reply.exit_code is not None:
            detail = ": ".join(filter(None, (line, f"it ended Python, with {exit_text(reply.exit_code)}")))
            return Fatal(Verdict.CRASH, detail, cause=detail, trace=output[-_LONGEST_TRACE:])
        detail = f"no answer within the time-out of {timeout:g} s" + (f", at {line}" if line else "")
        if isinstance(self.callee, helper.Inherited):
            detail += helper.FORK_WARNING
        return Fatal(Verdict.TIMEOUT, detail, trace=output[-_LONGEST_TRACE:])


def _users_line(output: bytes) -> str:
    """From the stack that a helper prints as it dies, which starts at the innermost call."""
    stack = output.decode(errors="replace").partition("(most recent call first)")[2]
    return next((f"{Path(file).name}:{line}" for file, line in _FRAME.findall(stack) if is_users_file(file)), "")


def _headings(loaded: Loaded) -> tuple[list[Heading], str]:
    return [one.heading for one in loaded.lemmas], loaded.digest


def _judged(loaded: Loaded, digest: str, lemma_id: str, instance: Instance, work: float, seconds: float) -> Outcome:
    if loaded.digest != digest:
        raise _OtherSourceError(
            "the lemmas' source is not what this command started with: it was edited meanwhile, or differs on a worker"
        )
    budget = Budget(work, None if seconds == inf else time.monotonic() + seconds)
    return outcome_of(next(one for one in loaded.lemmas if one.id == lemma_id), instance, budget)
