"""The scheduler: it hands out slices of time, and is the only one to change the incumbent."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf
from threading import Event
from typing import NamedTuple

from capdom.solver.budget import Budget
from capdom.solver.control import policy
from capdom.solver.control.incumbent import Incumbent, closes_the_gap
from capdom.solver.control.lanes import Lanes
from capdom.solver.control.policy import Record, Situation
from capdom.solver.control.worker import Report, Role, Turn, Worker
from capdom.solver.dual_ascent import proved
from capdom.solver.flat import Flat
from capdom.solver.parameters import PARAMETERS

_TUNING = PARAMETERS.scheduling


@dataclass(eq=False)
class Job:
    worker: Worker
    record: Record
    latest: Report = field(default_factory=Report)
    seconds_a_step: float = 0.0  # of late; 0 until a step after its set-up has been timed
    cores: int | None = None  # while a slice is running


class Slice(NamedTuple):
    job: Job
    report: Report
    steps: int
    seconds: float


def _first_record(role: Role) -> Record:
    if role is Role.SEARCH:
        return Record(role, charges=[0.0] * _TUNING.cores, committed_cores=1)
    return Record(role, charges=[0.0])


class Scheduler:
    def __init__(
        self,
        flat: Flat,
        incumbent: Incumbent,
        workers: Sequence[tuple[Role, Worker]],
        budget: Budget,
        *,
        seconds_a_price: float = 0.0,
        patience: Callable[[float], float] = lambda seconds: inf,
        lanes: Lanes[Slice] | None = None,
    ) -> None:
        """`seconds_a_price` is what each price of a proof takes to hand over.

        Once an exact solver has the optimum after some seconds, a proof that can be checked gets `patience` more.
        """
        self.incumbent = incumbent
        self._flat, self._budget, self._lanes = flat, budget, lanes or Lanes()
        self._seconds_a_price, self._patience = seconds_a_price, patience
        self._jobs = [Job(worker, _first_record(role)) for role, worker in workers]
        self._started = self._lanes.now()
        self._deadline = inf if budget.deadline is None else budget.deadline
        self._is_unbeatable = self._is_known = False
        self._cancelled = Event()

    @property
    def has_searched(self) -> bool:
        searches = (job.record for job in self._jobs if job.record.role is Role.SEARCH)
        return any(record.seconds > 0 for record in searches)

    @property
    def is_solved(self) -> bool:
        """Whether some solver has found the plan optimal, with a proof or without."""
        return self.incumbent.is_optimal or self._is_known or self._is_unbeatable

    @property
    def notes(self) -> list[str]:
        return [job.latest.note for job in self._jobs if job.latest.note]

    def run(self) -> None:
        """Until the gap is closed, the time is up, or every worker is done."""
        try:
            while not self._is_over() and self._start_slices():
                self._take(self._lanes.wait(min(_TUNING.slice_seconds, self._seconds_left)))
            self._cancelled.set()
            self._wind_up()
        finally:
            self._cancelled.set()
            self._lanes.close()

    @property
    def _proof_seconds(self) -> float:
        """Half of it goes on writing and checking the proof, beside the search, and half on handing it over."""
        return self._seconds_a_price * sum(job.latest.proof_size for job in self._jobs)

    @property
    def _seconds_left(self) -> float:
        return self._deadline - self._proof_seconds / 2 - self._lanes.now()

    @property
    def _situation(self) -> Situation:
        records = [job.record for job in self._jobs]
        return Situation(records, self.incumbent.gap, self._seconds_left, self._deadline - self._started)

    def _is_over(self) -> bool:
        return self.incumbent.is_optimal or self._budget.stop.is_set() or self._seconds_left <= 0

    def _start_slices(self) -> bool:
        """Returns whether anything is running."""
        records, situation = [job.record for job in self._jobs], self._situation
        is_fixed_work = self._budget.deadline is None
        allotted = policy.allot_fixed_work(records, _TUNING) if is_fixed_work else policy.allot(situation, _TUNING)
        for job in self._jobs:
            if job.cores is not None or job.record.is_done:
                continue
            free = _TUNING.cores - sum(other.cores or 0 for other in self._jobs)
            if not is_fixed_work and self._is_to_retire(job, situation):
                self._start(job, 1, self._finishing)
            elif job.record in allotted and (free > 0 or job.record.role is Role.BACKGROUND):
                self._start(job, max(0, min(allotted[job.record], free)), self._stepping)
        return any(job.cores is not None for job in self._jobs)

    def _is_to_retire(self, job: Job, situation: Situation) -> bool:
        role = job.record.role
        if role is Role.RELAXATION:
            return policy.is_to_retire(job.record, situation, _TUNING)
        if role is Role.PROOF:
            return situation.seconds_left <= self._proof_seconds / 2
        return role is not Role.BACKGROUND and (self._is_unbeatable or self._is_known)

    def _start(self, job: Job, cores: int, work: Callable[[Job, Turn], Slice]) -> None:
        turn = Turn(
            self.incumbent,
            max(1, cores),
            is_fixed_work=self._budget.deadline is None,
            call_seconds=max(0.0, self._seconds_left),
            are_multipliers_final=policy.are_multipliers_final([other.record for other in self._jobs]),
            cancelled=self._cancelled,
        )
        job.cores = cores
        self._lanes.start(job, lambda: work(job, turn))

    def _stepping(self, job: Job, turn: Turn) -> Slice:
        """On the worker's thread. A slice ends at any news, so that fixed work does not depend on where it is cut."""
        started, steps = self._lanes.now(), 0
        while True:
            steps_left = self._seconds_left / job.seconds_a_step if job.seconds_a_step else inf
            report = job.worker.step(replace(turn, steps_left=steps_left))
            steps, seconds = steps + 1, self._lanes.now() - started
            has_just_set_up = report.set_up == 1 > job.record.set_up
            if report.has_news or has_just_set_up or seconds >= _TUNING.slice_seconds or self._cancelled.is_set():
                return Slice(job, report, steps, seconds)

    def _finishing(self, job: Job, turn: Turn) -> Slice:
        report = job.worker.finish(turn)
        return Slice(job, replace(report, is_done=True, set_up=job.record.set_up), 0, 0.0)

    def _wind_up(self) -> None:
        """Workers that are set up hand over what they hold. The others have nothing, and are left behind."""
        given_up = self._lanes.now() + _TUNING.abandon_seconds

        def is_awaited(job: Job) -> bool:
            if job.record.role is Role.BACKGROUND:
                return job.cores is not None and self._lanes.now() < given_up
            has_begun = job.record.set_up == 1 or (job.record.role is Role.POLISH and job.cores is not None)
            return has_begun and not job.record.is_done

        while awaited := list(filter(is_awaited, self._jobs)):
            for job in awaited:
                if job.cores is None:
                    self._start(job, 1, self._finishing)
            self._take(self._lanes.wait(_TUNING.slice_seconds))

    def _take(self, done: Slice | None) -> None:
        if done is None:
            return
        job, report, before = done.job, done.report, self.incumbent
        self.incumbent = after = self._improved_by(report)
        gain = (before.cost - after.cost) + (after.bound_in_sight - before.bound_in_sight)
        if report.own_bound is not None:
            gain = max(0, report.own_bound - (job.latest.own_bound or report.own_bound))
            job.record.own_gap = float(Fraction(after.cost - report.own_bound, after.cost or 1))
        self._note_progress(done, float(Fraction(gain, before.cost or 1)))
        job.latest, job.cores = report, None
        self._is_unbeatable |= report.is_unbeatable
        if not self._is_known and closes_the_gap(after.cost, after.trusted_bound):
            now, self._is_known = self._lanes.now(), True
            self._deadline = min(self._deadline, now + self._patience(now - self._started))
        unit = self._flat.cost_unit
        self._budget.on_progress(after.cost * unit, max(after.bound_in_sight, after.trusted_bound) * unit)

    def _improved_by(self, report: Report) -> Incumbent:
        best, flat = self.incumbent, self._flat
        if report.flow is not None and (cost := flat.cost_of(report.flow)) < best.flow_cost:
            is_usable = not flat.inseparable or flat.is_a_plan(report.flow)  # a rounded load may break a limit
            best = replace(best, flow=report.flow, flow_cost=cost) if is_usable else best
        if report.multipliers is not None and (bound := proved(flat, report.multipliers)) > best.lp_bound:
            best = replace(best, multipliers=report.multipliers, lp_bound=bound, bound=max(best.bound, bound))
        if report.proof is not None and (bound := Fraction(report.proof.bound or 0) / flat.cost_unit) > best.bound:
            best = replace(best, proof=report.proof, bound=bound)
        return replace(
            best,
            cost=min(best.cost, best.flow_cost, best.cost if report.cost_in_sight is None else report.cost_in_sight),
            bound_in_sight=max(best.bound_in_sight, best.bound, report.bound_in_sight or 0),
            trusted_bound=max(best.trusted_bound, report.trusted_bound or 0),
            core=report.core or best.core,
        )

    def _note_progress(self, done: Slice, gain: float) -> None:
        job, record, report = done.job, done.job.record, done.report
        if report.set_up < record.set_up:  # it has begun again
            record.set_up_seconds, record.seconds, record.gains = 0.0, 0.0, []
        elif record.set_up < 1:
            record.set_up_seconds += done.seconds if record.set_up else 0
        elif done.steps:
            record.seconds += done.seconds
            latest = done.seconds / done.steps
            job.seconds_a_step = (job.seconds_a_step + latest) / 2 if job.seconds_a_step else latest
        if gain:
            record.gains.append((record.all_seconds, record.gained_since(-inf) + gain))
        record.set_up, record.committed_cores, record.is_done = report.set_up, report.committed_cores, report.is_done
        if record.role is not Role.SEARCH or record.seconds:  # or loading the compiler would cost it its first turns
            policy.charge(record, job.cores or 0, done.seconds, self._situation, _TUNING)
        record.is_promising = report.is_promising
        record.has_found_a_plan |= report.flow is not None
