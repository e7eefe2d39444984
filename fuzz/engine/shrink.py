"""Making a failure smaller: by deleting, and where that is stuck, by a search among smaller instances."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

from capdom.instance import Instance
from fuzz.engine.search import Search
from fuzz.engine.sources import Begin, small_graphs
from fuzz.engine.tally import Failure
from fuzz.engine.tasks import Batch, reexamine
from fuzz.instances.generation import Space
from fuzz.instances.shrinking import shrink
from fuzz.targets.solvers.answers import TIMEOUT
from fuzz.targets.target import Examination, Target
from invariants.core.outcome import Fatal, Verdict

_STEPS_A_PAIR = 20  # of vertices, for one search; small failures are common, and have little below them
_MOST_STEPS, _MOST_STEPS_FOR_A_SOLVER = 3_000, 300  # likewise; each run of a solver may start a program
_FEWEST_TO_SEARCH_BELOW = 4  # vertices; deleting has tried nearly all that is smaller


@dataclass(frozen=True)
class Shrink:
    """The smallest instance that can be found on which the failure stays, with the same verdict and cause."""

    target: Target
    failure: Failure
    space: Space
    seconds: float = inf
    not_after: float = inf  # on the wall clock, which machines share
    keeps: Callable[[Instance], bool] | None = None  # a further rule for what deleting may try

    def run(self, begin: Begin) -> Failure:
        def retry(instance: Instance) -> Failure | None:
            is_allowed = (self.keeps is None or self.keeps(instance)) and begin(instance)
            found = reexamine(self.target, self.failure.id, instance) if is_allowed else None
            return found if found and self._is_the_same(found) else None

        deadline = time.monotonic() + min(self.seconds, self.not_after - time.time())
        smallest = self.failure
        if self.space.is_all_listed:  # and in order of size
            return smallest
        try:
            space = self.space.around(smallest.instance)
            smallest = shrink(smallest, retry, space, deadline)
            while smaller := self._found_below(smallest, space, begin, deadline):
                smallest = shrink(smaller, retry, space, deadline)
            pinned = self.target.narrowed_to(smallest.id).pinned(smallest.instance)
        except Exception:  # the failure may be in the very code that tells a graph's class
            return smallest
        return smallest if pinned == smallest.instance else retry(pinned) or smallest

    def _is_the_same(self, found: Failure) -> bool:
        return found.name == self.failure.name and found.outcome.cause == self.failure.outcome.cause

    def _found_below(self, failure: Failure, space: Space, begin: Begin, deadline: float) -> Failure | None:
        """The same failure on fewer vertices. It stops at a hang, since each would take a whole time-out."""
        _, instance, outcome = failure
        size = len(instance.nodes)
        is_slow = outcome.verdict is Verdict.TIMEOUT or isinstance(outcome, Fatal) or failure.id == TIMEOUT
        if is_slow or size < _FEWEST_TO_SEARCH_BELOW or size <= space.min_vertices:
            return None
        target, below = self.target.narrowed_to(failure.id), replace(space, max_vertices=size - 1)
        steps = min(_STEPS_A_PAIR * size * (size - 1) // 2, _MOST_STEPS if target.claims else _MOST_STEPS_FOR_A_SOLVER)
        small = small_graphs(below, "shrink/small")
        small.most = steps
        search = Search(below, "shrink", steps, lag=1)
        search.learn_from(small)
        search.lessons.hear(target, instance, Examination({failure.id: outcome}))
        for source in (small, search):
            while not source.is_exhausted and (part := source.next_part(inf)):
                while part.left:
                    if time.monotonic() > deadline:
                        return None
                    tally, part, *_ = Batch(target, part).run(begin)
                    for found in filter(self._is_the_same, tally.smallest.values()):
                        if len(found.instance.nodes) < size:  # a sparse family may have no smaller graph to draw
                            return found
                    if tally.set_aside or TIMEOUT in tally.smallest:
                        return None
                source.finish(part)
        return None
