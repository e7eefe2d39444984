"""A fuzzing campaign: hand out batches, keep the counts, and confirm, shrink and save what fails."""

import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, replace
from math import inf
from random import Random
from threading import Event
from typing import Any

from capdom.errors import InputError
from capdom.wording import counted, option
from fuzz import findings
from fuzz.campaign.designing import Designed, Designer
from fuzz.campaign.graph_feed import GraphFeed
from fuzz.campaign.store import WORST, Store
from fuzz.instances.generation import Space
from fuzz.running.supervisor import CASE_SECONDS, Done, Submit
from fuzz.running.tally import Failure, Tally
from fuzz.running.targets import ClaimsTarget, Examination, Target
from fuzz.running.tasks import FLAKY, Elite, Listed, Search, Shrink, Task
from invariants.outcome import Verdict

_BATCH_SECONDS = 1.0
_BATCH_CASES = 500
_RESERVED_BATCHES = 1_000
_COMMIT_SECONDS = 1.0
_SHRINK_SECONDS = 20.0
_DESIGNS_NEED = 10.0  # seconds for one case; a cooling run gives a sign of life less often than a batch
_FRESH_SHRINKS = 4  # for each claim in each run, besides those of failures smaller than the saved one


@dataclass(frozen=True)
class Settings:
    target: Target
    space: Space
    seed: int = 0
    deadline: float = inf  # on the clock of `time.monotonic`
    most_instances: float = inf  # for each claim, in the whole campaign
    graphs: GraphFeed | None = None
    named: bool = False  # the user named the claims, so each must apply to something
    case_seconds: float = CASE_SECONDS

    @property
    def ground(self) -> str:
        """Where the instances come from."""
        graphs = (self.graphs.key or "a stream") if self.graphs else ",".join(sorted(set(self.space.families)))
        space = self.space
        sizes = f"{space.min_vertices}-" * (space.min_vertices > 1) + str(space.max_vertices)
        return f"{graphs} {space.values} {sizes}{' limits' * space.limits}"


class Campaign:
    def __init__(self, settings: Settings, store: Store) -> None:
        self.settings, self.store = settings, store
        self.found = store.saved_findings()
        self._gravest = {
            key: findings.load(one.worst_path).gravity for key, one in self.found.items() if one.worst_path
        }
        self._running: dict[Future[Done[Any]], Task[Any]] = {}
        self._graph_starts: dict[Future[Done[Any]], int] = {}
        self._shrinks: Counter[str] = Counter()
        self._batch = store.next_batch
        self.rate = 0.0  # instances a second, in this run

        self._designer = Designer(settings.target, settings.space)
        subject = {key: value for key, value in settings.target.story().items() if key not in ("claims", "timeout")}
        if store.subject not in (None, subject):
            options = " ".join(option(key, value) for key, value in (store.subject or {}).items() if value is not None)
            held = options or "the claims"
            raise InputError(f"{store.folder}: this folder's campaign is against {held}; give another --out")
        store.subject = subject
        self._hunted = settings.target.claim_ids if isinstance(settings.target, ClaimsTarget) else ()
        self._earlier = Tally.from_json(store.tally.as_json())
        self._is_new_ground = bool(store.grounds) and settings.ground not in store.grounds
        # Instances that were examined for other claims do not count towards these.
        examined = [self._earlier.score(key).verdicts.total() for key in self._hunted]
        self._most = settings.most_instances + store.tally.instances - min(examined, default=store.tally.instances)
        store.elites = {key: elite for key, elite in store.elites.items() if settings.space.fits(elite.instance)}

    def run(self, submit: Submit, jobs: int, stop: Event, on_progress: Callable[[], None]) -> None:
        """Until the deadline, the last graph or `stop`. Batches that are unfinished by then are dropped."""
        started, earlier, committed = time.monotonic(), self.store.seconds, 0.0
        before = self.store.tally.instances
        try:
            while not stop.is_set() and time.monotonic() < self.settings.deadline:
                while len(self._running) <= jobs and self._start_a_batch(submit, jobs):
                    pass
                if not self._running and not self._expects_more():
                    break
                if not self._running:
                    stop.wait(0.05)
                for future in wait(self._running, 0.1, FIRST_COMPLETED).done:
                    self._absorb(self._running.pop(future), future.result(), submit)
                    self._graph_starts.pop(future, None)
                    self.rate = (self.store.tally.instances - before) / (time.monotonic() - started)
                self.store.seconds = earlier + time.monotonic() - started
                if time.monotonic() - committed > _COMMIT_SECONDS:
                    self._commit()
                    committed = time.monotonic()
                on_progress()
        finally:
            self._commit()

    @property
    def gaps(self) -> list[str]:
        """Why a campaign with no finding is still no pass."""
        tally, earlier = self.store.tally, self._earlier if self._is_new_ground else Tally()
        if tally.instances == earlier.instances:
            reason = "with these options; raise --instances, or give another --out" if tally.instances else "yet"
            return [f"no instance has been examined {reason}"]
        idle = [key for key in self._hunted if tally.score(key).applied == earlier.score(key).applied]
        gaps = [
            f"{key} applied to no instance" for key in idle if self.settings.named or len(idle) == len(self._hunted)
        ]
        for key in self._hunted or tally.scores:
            if count := tally.score(key).verdicts[Verdict.UNDECIDED]:
                gaps.append(f"{key} is undecided on {counted(count, 'instance')}")
        return gaps

    def _expects_more(self) -> bool:
        feed = self.settings.graphs
        return feed is not None and not feed.exhausted and self.store.tally.instances < self._most

    def _commit(self) -> None:
        if (feed := self.settings.graphs) is not None and feed.key is not None:
            finished = feed.exhausted and not self._graph_starts  # then the next run starts a new pass
            self.store.graphs_done[feed.key] = 0 if finished else min(self._graph_starts.values(), default=feed.taken)
        if self.store.tally.instances > self._earlier.instances and self.settings.ground not in self.store.grounds:
            self.store.grounds.append(self.settings.ground)
        self.store.commit()

    def _start_a_batch(self, submit: Submit, jobs: int) -> bool:
        settings = self.settings
        promised = sum(task.count for task in self._running.values() if isinstance(task, Search | Listed | Designed))
        room = int(min(_BATCH_CASES, self._most - self.store.tally.instances - promised))
        seconds = min(_BATCH_SECONDS, (settings.deadline - time.monotonic()) / 4)
        if room <= 0:
            return False
        if self._batch >= self.store.next_batch:  # on disk before it is used, so that a resumed run never repeats it
            self.store.next_batch = self._batch + _RESERVED_BATCHES
            self.store.commit()
        seed = f"{settings.seed}/{self._batch}"
        task: Task[Any]
        if settings.graphs is None:
            may_design = room > 1 and settings.case_seconds >= _DESIGNS_NEED
            designed = self._designer.due(seed, jobs, settings.deadline) if may_design else None
            elites = dict(self.store.elites)
            task = designed or Search(settings.target, settings.space, seed, room, elites, seconds=seconds)
            self._running[submit(task)] = task
        else:
            start, random = settings.graphs.taken, Random(seed)
            graphs = settings.graphs.take(min(room, max(2, int(self.rate * seconds / jobs))))
            if not graphs:
                return False
            task = Listed(settings.target, tuple(settings.space.fill(graph, random) for graph in graphs))
            future = submit(task)
            self._running[future], self._graph_starts[future] = task, start
        self._batch += 1
        return True

    def _absorb(self, task: Task[Any], done: Done[Any], submit: Submit) -> None:
        for failure in done.lost:
            self.store.tally.add(failure.instance, Examination({failure.id: failure.outcome}))
            self._save(failure)
        if done.result is None:
            return
        if isinstance(task, Shrink):
            self._save(done.result)
            if done.result.size < task.failure.size and not isinstance(task.target, ClaimsTarget):
                self._shrink(done.result, submit)  # a slow solver may have used up the time
            return
        tally: Tally = done.result if isinstance(task, Listed) else done.result[0]
        self.store.tally.merge(tally)
        if not isinstance(task, Listed):
            self._promote(done.result[1])
        if isinstance(task, Designed):
            self.store.designs += done.result[2]
        for key, failure in tally.smallest.items():
            is_smaller = key not in self.found or failure.size < self.found[key].failure.size
            self._save(failure)
            self._save(tally.gravest[key])
            busy = any(isinstance(other, Shrink) and other.failure.id == key for other in self._running.values())
            if key != FLAKY and not busy and (is_smaller or self._shrinks[key] < _FRESH_SHRINKS):
                self._shrinks[key] += 1
                self._shrink(failure, submit)

    def _shrink(self, failure: Failure, submit: Submit) -> None:
        task = Shrink(self.settings.target, failure, self.settings.space, _SHRINK_SECONDS, self._wall_deadline())
        self._running[submit(task)] = task

    def _wall_deadline(self) -> float:
        """A little before the end, so that a shrink that is cut short still comes home."""
        return time.time() + 0.8 * (self.settings.deadline - time.monotonic())

    def _promote(self, elites: dict[str, Elite]) -> None:
        for key, elite in elites.items():
            if key not in self.store.elites or elite.share >= self.store.elites[key].share:
                self.store.elites[key] = elite

    def _save(self, failure: Failure) -> None:
        """One finding for each claim: its smallest instance, and its worst."""
        key, target = failure.id, self.settings.target
        worst_path = self.store.finding_path(key, WORST)
        if key not in self.found or failure.size < self.found[key].failure.size:
            saved = findings.save_with_files(failure, target, self.store.finding_path(key))
            self.found[key] = replace(saved, worst_path=worst_path if key in self._gravest else None)
        if failure.gravity > self._gravest.get(key, -1):
            findings.save_with_files(failure, target, worst_path)
            self._gravest[key] = failure.gravity
            self.found[key] = replace(self.found[key], worst_path=worst_path)
