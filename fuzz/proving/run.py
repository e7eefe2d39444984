"""Handing the instances to workers, the smallest first, and putting their decisions together."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice, product
from typing import Any

from capdom.instance import Instance
from fuzz.engine.sources import Begin
from fuzz.engine.workers.supervisor import Done, Workers
from fuzz.proving.coverage import Coverage
from fuzz.proving.exporting import Export
from invariants.core.case import Case
from invariants.core.claim import Claim
from invariants.core.outcome import Outcome, Verdict
from invariants.lemmas.claims import InAHelper
from invariants.lemmas.files import Loaded
from invariants.symbolic.deciding import OUT_OF_TIME, Decider, Decision
from oracles.answers import Budget
from oracles.linear.cones import Sign

_CALL_SECONDS = 30.0  # for one call of a lemma, unless the user says; it includes the work on its cone
_TO_COME_HOME = 1.0  # seconds before the deadline at which a helper stops by itself
_TRACED_IN_A_TASK, _PLAIN_IN_A_TASK = 4, 64  # instances, so that a task takes far longer than sending it
_TASKS_AFTER_A_COUNTEREXAMPLE = 10  # in search of one with smaller costs


@dataclass
class Size:
    """What is known of one number of vertices. The probes are not in its counts."""

    vertices: int
    instances: int = 0  # that are decided
    probes: int = 0
    decision: Decision = field(default_factory=Decision)
    is_proved: bool = False


@dataclass
class Attempt:
    """To prove one lemma."""

    claim: Claim
    coverage: Coverage
    sizes: list[Size] = field(default_factory=list)
    total: Decision = field(default_factory=Decision)
    has_crashed: bool = False  # on its counterexample

    @property
    def is_over(self) -> bool:
        return bool(self.total.doubt or self.total.counterexample)

    @property
    def result(self) -> str:
        if self.total.counterexample:
            return "crash" if self.has_crashed else "refuted"
        return "undecided" if self.total.doubt else "proved"


@dataclass(frozen=True)
class _Decide:
    check: InAHelper
    instances: tuple[Instance, ...]
    cost_sign: Sign | None
    not_after: float  # on the wall clock
    writes_formulas: bool

    def run(self, begin: Begin) -> Decision:
        begin(None)
        left = max(0.0, self.not_after - time.time())
        code, budget = replace(self.check.code, timeout=left + 1), Budget(deadline=time.monotonic() + left)
        answer = code.ask(_decided, self.instances[0], budget, self)
        if not isinstance(answer, Outcome):
            return answer
        if answer.verdict is Verdict.CRASH:  # it has ended Python, so only the plainest costs can still be tried
            for instance in self.instances:
                if self.check(Case(instance, budget)).verdict is Verdict.CRASH:
                    return Decision(counterexample=instance)
        return Decision(doubt=OUT_OF_TIME if budget.over else answer.detail)


_decider = lru_cache(maxsize=1)(Decider)


def _decided(loaded: Loaded, _: Instance, budget: Budget, task: _Decide) -> Decision:
    sooner = replace(budget, deadline=budget.deadline and budget.deadline - _TO_COME_HOME)
    lemma, seconds = loaded.lemma(task.check.lemma_id), task.check.code.timeout or _CALL_SECONDS
    return _decider(lemma, task.cost_sign, seconds, writes_formulas=task.writes_formulas).decide(task.instances, sooner)


@dataclass(frozen=True)
class Prover:
    workers: Workers
    deadline: float
    on_progress: Callable[[str], None]
    export: Export | None = None

    def prove(self, attempts: list[Attempt], max_n: int) -> None:
        """Fills them in. A size is begun only when all smaller ones are done, so a counterexample is smallest."""
        for attempt in attempts:
            attempt.total.doubt = _out_of_reach(attempt.coverage)
        with suppress(KeyboardInterrupt):  # the sizes that are done still count
            for vertices, attempt in product(range(1, max_n + 1), attempts):
                if not attempt.is_over:
                    attempt.sizes.append(Size(vertices))
                    self._decide_a_size(attempt)
        for attempt in (one for one in attempts if one.total.gap and not one.total.counterexample):
            attempt.total.doubt = "; then ".join(filter(None, (attempt.total.gap, attempt.total.doubt)))
        for attempt in (one for one in attempts if not one.is_over):
            if sum(size.is_proved for size in attempt.sizes) < max_n:
                attempt.total.doubt = "it was interrupted"
            elif not any(size.decision.applied for size in attempt.sizes):
                attempt.total.doubt = "it applied to no instance, so nothing was proved"

    def _decide_a_size(self, attempt: Attempt) -> None:
        size, coverage = attempt.sizes[-1], attempt.coverage
        for count, decision in self._decisions(attempt, coverage.instances(size.vertices), self.export is not None):
            if self.export is not None:
                self.export.write(attempt.claim.id, size.vertices, size.instances, decision.formulas)
            size.instances += count
            size.decision.merge(decision)
            done_so_far = f"{size.instances:,} instances and {size.decision.cones:,} cones so far"
            self.on_progress(f"{attempt.claim.id}, {size.vertices} vertices: {done_so_far}")
        for count, decision in (
            () if attempt.is_over else self._decisions(attempt, coverage.probes(size.vertices), False)
        ):
            size.probes += count
            size.decision.note(decision.worst)
        size.is_proved = not attempt.is_over and not attempt.total.gap

    def _decisions(
        self, attempt: Attempt, instances: Iterator[Instance], writes_formulas: bool
    ) -> Iterator[tuple[int, Decision]]:
        """Of each task, with its number of instances. They are in order, so the number of workers changes nothing."""
        check, sign = attempt.claim.check, attempt.coverage.cost_sign
        assert isinstance(check, InAHelper), "only a user's lemma is decided in this way"
        running: dict[Future[Done[Any]], int] = {}
        patience, count = _TASKS_AFTER_A_COUNTEREXAMPLE, _TRACED_IN_A_TASK if sign else _PLAIN_IN_A_TASK
        while not attempt.total.is_final and patience:
            patience -= attempt.is_over
            while len(running) < 2 * self.workers.slots and (batch := tuple(islice(instances, count))):
                not_after = time.time() + self.deadline - time.monotonic()
                running[self.workers.submit(_Decide(check, batch, sign, not_after, writes_formulas))] = len(batch)
            if not running:
                return
            future = next(iter(running))
            done = future.result()
            decision = done.result if done.result and not done.lost else Decision(doubt="a worker died")
            attempt.total.merge(decision)
            yield running.pop(future), decision
        for future in running:
            future.cancel()


def _out_of_reach(coverage: Coverage) -> str:
    if coverage.scope.family and coverage.scope.family.cannot_be_recognised:
        return f"{coverage.scope.family} graphs cannot be enumerated"
    return "" if coverage.loads else "none of the given demands, capacities and limits is in its scope"
