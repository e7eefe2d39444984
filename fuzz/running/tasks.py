"""The pieces of work that go to a worker. Each is a value, and gives the same result wherever it runs."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from random import Random
from typing import NamedTuple, Protocol, TypeAlias, TypeVar

from capdom.instance import Instance, Quantity
from fuzz.instances.generation import Space
from fuzz.instances.mutation import mutate
from fuzz.instances.shrinking import pinned, reexamine, shrink
from fuzz.running.tally import Failure, Tally, share_of_bound
from fuzz.running.targets import ClaimsTarget, Examination, Target
from invariants.outcome import Outcome, Verdict, violated

R_co = TypeVar("R_co", covariant=True)

Begin: TypeAlias = Callable[[Instance | None], bool]
"""Called before each case. False means: skip it, for it killed a worker the last time."""


class Task(Protocol[R_co]):
    def run(self, begin: Begin) -> R_co: ...


FLAKY = "unconfirmed"
"""In place of a claim's id, for a failure that did not happen a second time."""


def _examined(target: Target, instance: Instance, tally: Tally) -> Examination:
    """Examine and count one instance. A failure that the tally would keep is first run again, to confirm it."""
    examination = target.examine(instance)
    outcomes = dict(examination.outcomes)
    for key, outcome in examination.outcomes.items():
        if tally.would_keep(Failure(key, instance, outcome)) and reexamine(target, key, instance) is None:
            outcomes[key] = Outcome(Verdict.UNDECIDED, outcome.detail)
            outcomes[FLAKY] = violated(f"{key} failed once, but not again: {outcome.detail}")
    examination = examination._replace(outcomes=outcomes)
    tally.add(instance, examination)
    return examination


@dataclass(frozen=True)
class Listed:
    """Examine these instances."""

    target: Target
    instances: tuple[Instance, ...]

    @property
    def count(self) -> int:
        return len(self.instances)

    def run(self, begin: Begin) -> Tally:
        tally = Tally()
        for instance in self.instances:
            if begin(instance):
                _examined(self.target, instance, tally)
        return tally


class Elite(NamedTuple):
    """The best instance so far for a claim, or one that took a rare branch."""

    share: Quantity  # of the claim's bound; 0 for a branch
    instance: Instance


@dataclass(frozen=True)
class Search:
    """Examine fresh instances and mutants of the elites. A mutant that does no worse takes its parent's place."""

    target: Target
    space: Space
    seed: str
    count: int
    elites: Mapping[str, Elite] = field(default_factory=dict)
    mutant_share: float = 0.6
    seconds: float | None = None  # stop early after this long
    given: tuple[Instance, ...] = ()  # the first ones

    def run(self, begin: Begin) -> tuple[Tally, dict[str, Elite]]:
        started = time.monotonic()
        random, tally, elites = Random(self.seed), Tally(), dict(self.elites)
        for number in range(self.count):
            if number and self.seconds is not None and time.monotonic() - started > self.seconds:
                break
            if number < len(self.given):
                instance = self.given[number]
            elif elites and random.random() < self.mutant_share:
                instance = mutate(elites[random.choice(sorted(elites))].instance, self.space, random)
            else:
                instance = self.space.draw(random)
            if not begin(instance):
                continue
            examination = _examined(self.target, instance, tally)
            shares = {key: share for key, one in examination.outcomes.items() if (share := share_of_bound(one))}
            for key, share in (shares | dict.fromkeys(examination.branches, 0)).items():
                if key not in elites or share >= elites[key].share:
                    elites[key] = Elite(share, instance)
        return tally, elites


@dataclass(frozen=True)
class Shrink:
    """The smallest instance that can be found on which the failure stays."""

    target: Target
    failure: Failure
    space: Space
    seconds: float = inf
    not_after: float = inf  # on the wall clock, which machines share

    def run(self, begin: Begin) -> Failure:
        def retry(instance: Instance) -> Failure | None:
            return reexamine(self.target, self.failure.id, instance) if begin(instance) else None

        deadline = time.monotonic() + min(self.seconds, self.not_after - time.time())
        smallest = self.failure
        try:
            smallest = shrink(smallest, retry, self.space.around(smallest.instance), deadline)
            written_down = pinned(smallest.instance)
        except Exception:  # the failure may be in the very code that tells a graph's class
            return smallest
        return (isinstance(self.target, ClaimsTarget) and retry(written_down)) or smallest


@dataclass(frozen=True)
class Examine:
    target: Target
    instance: Instance

    def run(self, begin: Begin) -> dict[str, Outcome]:
        return self.target.examine(self.instance).outcomes if begin(self.instance) else {}
