"""The worst instance for a solver, a lemma or a claim, with nothing known of it but its answers."""

import time
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from random import Random

from capdom.instance import Instance, Quantity
from capdom.program.building import program_of
from fuzz.annealing import cooled
from fuzz.instances.generation import Space
from fuzz.instances.mutation import mutate
from fuzz.running.tally import Failure
from fuzz.running.targets import BUDGET, Target
from fuzz.running.tasks import Begin
from fuzz.worst.records import Best, figure_of, rank
from fuzz.worst.search import Cooling, Slot
from invariants.outcome import Verdict
from oracles.optimum import optimum

USUAL_SIZE = 18

_DRAWS = 20  # a run from nothing starts at the worst of these
_HEAT = 0.02
_LEAST_SECONDS = 1.0  # that one examination gets, even if the search should end sooner
_LARGEST_SCORE = 10**300  # a float holds no more


def provoking(target: Target, space: Space) -> Cooling:
    def provoke(slot: Slot, start: Best | None) -> Provoke:
        return Provoke(target, space, slot.seed, slot.seconds, start and start.failure.instance, slot.not_after)

    return Cooling(provoke, resumed=2)


@dataclass(frozen=True)
class Provoke:
    """One cooling run over instances, from `start` or from nothing. A solver must promise the ratio 1."""

    target: Target
    space: Space
    seed: str
    seconds: float
    start: Instance | None = None
    not_after: float = inf  # on the wall clock; an examination is then cut off
    steps: float = inf

    def run(self, begin: Begin) -> Best | None:
        """None if even the first examination was cut off."""
        random, started = Random(self.seed), time.monotonic()
        worst = self._examined(self.start or self.space.draw(random))

        def score(instance: Instance) -> float:
            nonlocal worst
            failure = worst if instance == worst.instance else self._examined(instance)
            worst = max(failure, worst, key=rank)
            figure = failure.outcome.at_least
            return -inf if figure is None else float(max(-_LARGEST_SCORE, min(figure, _LARGEST_SCORE)))

        def change(parent: Instance) -> Instance:
            """A dear run of a solver is mostly wasted on an instance whose optimum has grown."""
            parent = replace(parent, finding=None)  # a planted optimum would keep it from being changed
            if not (self.target.is_dear and self.space.is_dominating_set) or random.random() < 0.1:
                return mutate(parent, self.space, random)
            return mutate(parent, self.space, random, lambda child: _best_cost(child) <= _best_cost(parent))

        def spent(tried: int) -> float:
            begin(None)
            return figure_of(worst) == inf or max((time.monotonic() - started) / self.seconds, tried / self.steps)

        for starter in filter(self.space.fits, self.target.starters if self.start is None else ()):
            score(starter)
        drawn = 0
        while self.start is None and (drawn < _DRAWS or not rank(worst).is_measured) and spent(drawn) < 0.5:
            score(self.space.draw(random))
            drawn += 1
        _, tried = cooled(worst.instance, change, score, _HEAT, random, spent)
        has_no_answer = worst.outcome.verdict is Verdict.UNDECIDED and not rank(worst).is_measured
        return None if has_no_answer and time.time() >= self.not_after else Best(worst, 1 + drawn + tried)

    def _examined(self, instance: Instance) -> Failure:
        """Of a solver's several outcomes, the one that ranks highest: its misbehaviour, or else its ratio."""
        deadline = time.monotonic() + max(_LEAST_SECONDS, self.not_after - time.time())
        outcomes = self.target.examine(instance, deadline).outcomes
        return max((Failure(key, instance, outcome) for key, outcome in outcomes.items()), key=rank)


@lru_cache(maxsize=64)
def _best_cost(instance: Instance) -> Quantity:
    return optimum(program_of(instance), BUDGET).plan.cost
