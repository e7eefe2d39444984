"""The worst instance for anyone's solver, with nothing known of it but its answers."""

import time
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from random import Random

from capdom.instance import Instance, Quantity
from capdom.program.building import program_of
from fuzz.instances.generation import Space
from fuzz.instances.mutation import mutate
from fuzz.running.tally import Failure
from fuzz.running.targets import BUDGET
from fuzz.running.tasks import Begin
from fuzz.solvers.answers import RATIO, VALUE
from fuzz.solvers.solver import Solver
from fuzz.worst.cooling import cooled
from fuzz.worst.records import Best, figure_of, is_misbehaviour, rank
from fuzz.worst.search import Cooling
from oracles.optimum import optimum

USUAL_SIZE = 18

_DRAWS = 20  # a run from nothing starts at the worst of these
_HEAT = 0.02


def provoking(solver: Solver, space: Space) -> Cooling:
    def provoke(seed: str, seconds: float, start: Best | None) -> Provoke:
        return Provoke(solver, space, seed, seconds, start and start.failure.instance)

    return Cooling(provoke, resumed=2)


@dataclass(frozen=True)
class Provoke:
    """One cooling run over instances, from `start` or from nothing. `solver` promises the ratio 1."""

    solver: Solver
    space: Space
    seed: str
    seconds: float
    start: Instance | None = None
    steps: float = inf

    def run(self, begin: Begin) -> Best:
        random, started = Random(self.seed), time.monotonic()
        worst = self._examined(self.start or self.space.draw(random))

        def score(instance: Instance) -> float:
            nonlocal worst
            failure = worst if instance == worst.instance else self._examined(instance)
            worst = max(failure, worst, key=rank)
            return float(failure.outcome.at_least or 0)

        def change(parent: Instance) -> Instance:
            """A run of the solver is dear, and is mostly wasted on an instance whose optimum has grown."""
            parent = replace(parent, finding=None)  # a planted optimum would keep it from being changed
            if not self.space.is_dominating_set or random.random() < 0.1:
                return mutate(parent, self.space, random)
            return mutate(parent, self.space, random, lambda child: _best_cost(child) <= _best_cost(parent))

        def spent(tried: int) -> float:
            begin(None)
            return figure_of(worst) == inf or max((time.monotonic() - started) / self.seconds, tried / self.steps)

        drawn = 0
        while self.start is None and drawn < _DRAWS and spent(drawn) < 0.5:
            score(self.space.draw(random))
            drawn += 1
        _, tried = cooled(worst.instance, change, score, _HEAT, random, spent)
        return Best(worst, 1 + drawn + tried)

    def _examined(self, instance: Instance) -> Failure:
        failures = [Failure(key, instance, one) for key, one in self.solver.examine(instance).outcomes.items()]
        return next(filter(is_misbehaviour, failures), None) or next(
            one for one in failures if one.id in (RATIO, VALUE)
        )


@lru_cache(maxsize=64)
def _best_cost(instance: Instance) -> Quantity:
    return optimum(program_of(instance), BUDGET).plan.cost
