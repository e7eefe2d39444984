"""How the public oracles behave while a lemma is being judged, and a record of what they told it."""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass, field
from math import inf
from threading import Event
from typing import Any, NoReturn, TypeVar

from capdom.conversion import Source, as_instance
from capdom.errors import InputError
from capdom.errors import UndecidedError as UndecidedError
from capdom.instance import Instance, Quantity
from oracles.answers import Budget

T = TypeVar("T")


@dataclass
class Consultation:
    budget: Budget  # counted in steps, so that a verdict is the same on any machine
    off_the_clock: Callable[[], AbstractContextManager[object]] = nullcontext  # round each oracle's work
    instance: Instance | None = None  # that the lemma was given
    optima: list[Quantity] = field(default_factory=list)  # the answers that rest on a solver
    rests_on_cpsat: bool = False  # one of those has no proof
    unsettled: str = ""  # why there is no verdict, even if the lemma caught the exception
    answers: dict[object, Any] | None = None  # kept, once the lemma is to be called on it again


_current: ContextVar[Consultation | None] = ContextVar("consultation", default=None)


def current() -> Consultation | None:
    """None outside a lemma."""
    return _current.get()


def begin(consultation: Consultation) -> None:
    """For the rest of this context, which the caller has copied."""
    _current.set(consultation)


def instance_of(graph: Source) -> Instance:
    lemma = current()
    return as_instance(graph, None if lemma is None else lemma.instance)


def recalled(question: object, solve: Callable[[], T]) -> T:
    """A lemma that makes choices asks the same again in each of its runs."""
    lemma = current()
    if lemma is None or lemma.answers is None:
        return solve()
    if question not in lemma.answers:
        lemma.answers[question] = solve()
    answer: T = lemma.answers[question]
    return answer


def remembered(question: object, instance: Instance, solve: Callable[[], T]) -> T:
    """An oracle's answer about the lemma's own instance. Each run gets dicts of its own, which it may change."""
    lemma = current()
    if lemma is None or lemma.answers is None or instance is not lemma.instance:
        return solve()
    answer = copy(recalled(question, solve))
    vars(answer).update({name: value.copy() for name, value in vars(answer).items() if type(value) is dict})
    return answer


def budget_for(time_limit: float | None, stop: Event | None = None) -> Budget:
    """Inside a lemma, the lemma's own budget holds as well."""
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"time_limit must be a number of seconds, not {time_limit!r}")
    lemma = current()
    budget = Budget(work=inf, workers=2) if lemma is None else lemma.budget
    deadline = inf if time_limit is None else time.monotonic() + time_limit
    if budget.deadline is not None:
        deadline = min(deadline, budget.deadline)
    return Budget(
        budget.work, None if deadline == inf else deadline, stop or budget.stop, budget.workers, budget.distrust
    )


def off_the_clock() -> AbstractContextManager[object]:
    """An oracle's time does not count towards a lemma's time-out."""
    consultation = current()
    return nullcontext() if consultation is None else consultation.off_the_clock()


def give_up(reason: str) -> NoReturn:
    if (consultation := current()) is not None:
        consultation.unsettled = reason
    raise UndecidedError(reason)
