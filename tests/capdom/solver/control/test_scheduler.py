"""The scheduler with fake workers, on a fake clock."""

from threading import Event

import networkx as nx
import numpy as np
import pytest

import capdom
from capdom.solver.budget import Budget
from capdom.solver.control.incumbent import Incumbent
from capdom.solver.control.scheduler import Scheduler
from capdom.solver.control.worker import Report, Role
from capdom.solver.flat import flatten

FLAT = flatten(capdom.from_networkx(nx.star_graph(9)))
EVERY_VERTEX, THE_HUB = FLAT.covered_by(np.ones(10, bool)), FLAT.covered_by(np.arange(10) == 0)
START = Incumbent(EVERY_VERTEX, 10, np.zeros(10), 0, 10, 0, 0)
ONE = np.eye(10)[0]  # multipliers that prove 1


class FakeLanes:
    """A slice runs at once. Its result comes when the clock has reached its end."""

    def __init__(self):
        self.time, self._running = 0.0, []

    def now(self):
        return self.time

    def start(self, lane, work):
        began, result = self.time, work()
        self._running.append((self.time, result))
        self.time = began

    def wait(self, seconds):
        self._running.sort(key=lambda one: one[0])
        if not self._running or self._running[0][0] > self.time + seconds:
            self.time += seconds
            return None
        end, result = self._running.pop(0)
        self.time = max(self.time, end)
        return result

    def close(self):
        pass


class Fake:
    def __init__(self, lanes, reports=lambda steps: Report(), holds=None, seconds=0.01):
        self._lanes, self._reports, self._holds, self._seconds = lanes, reports, holds or Report(), seconds
        self.turns, self.finished_at = [], None

    def step(self, turn):
        assert self.finished_at is None
        self.turns.append(turn)
        self._lanes.time += self._seconds
        return self._reports(len(self.turns))

    def finish(self, turn):
        self.finished_at = self._lanes.time
        return self._holds


@pytest.fixture
def lanes():
    return FakeLanes()


def ran(lanes, workers, budget, **options):
    scheduler = Scheduler(FLAT, START, workers, budget, lanes=lanes, **options)
    scheduler.run()
    return scheduler


def test_at_the_deadline_each_worker_hands_over_what_it_holds(lanes):
    search = Fake(lanes, lambda _: Report(cost_in_sight=1), holds=Report(flow=THE_HUB))
    scheduler = ran(lanes, [(Role.SEARCH, search)], Budget(deadline=10))
    assert (scheduler.incumbent.flow_cost, scheduler.has_searched) == (1, True)
    assert 10 <= search.finished_at == lanes.time <= 10.06


def test_a_worker_is_told_how_many_steps_are_left(lanes):
    search = Fake(lanes)
    ran(lanes, [(Role.SEARCH, search)], Budget(deadline=10))
    assert search.turns[100].steps_left == pytest.approx(len(search.turns) - 100, abs=5)  # a slice has 5 steps


def test_a_closed_gap_ends_the_run(lanes):
    lp = Fake(lanes, lambda steps: Report(multipliers=ONE, is_done=True))
    search = Fake(lanes, lambda steps: Report(flow=THE_HUB if steps == 100 else EVERY_VERTEX))
    scheduler = ran(lanes, [(Role.SEARCH, search), (Role.RELAXATION, lp)], Budget(deadline=10**6))
    assert (scheduler.incumbent.is_optimal, len(search.turns)) == (True, 100)


def test_a_bound_that_is_only_in_sight_does_not(lanes):
    proof = Fake(lanes, lambda _: Report(bound_in_sight=10))
    scheduler = ran(lanes, [(Role.PROOF, proof)], Budget(deadline=5))
    assert (scheduler.incumbent.bound, lanes.time >= 5) == (0, True)


def test_a_worse_plan_or_bound_is_not_taken(lanes):
    half = FLAT.covered_by(np.arange(10) < 5)
    reports = Report(flow=half, multipliers=ONE / 2), Report(flow=EVERY_VERTEX, multipliers=ONE / 4)
    best = ran(lanes, [(Role.SEARCH, Fake(lanes, lambda steps: reports[steps > 1]))], Budget(deadline=1)).incumbent
    assert (best.flow is half, best.cost, best.bound) == (True, 5, pytest.approx(0.5))


def test_time_is_left_to_write_a_large_proof(lanes):
    report = Report(proof_size=2_000)
    search, proof = Fake(lanes), Fake(lanes, lambda _: report, holds=report)
    ran(lanes, [(Role.SEARCH, search), (Role.PROOF, proof)], Budget(deadline=10), seconds_a_price=0.001)
    assert (proof.finished_at, search.finished_at) == (pytest.approx(8, abs=0.1), pytest.approx(9, abs=0.1))


def test_a_set_up_that_outlasts_the_deadline_is_left_behind_with_its_note(lanes):
    waiting = Fake(lanes, lambda steps: Report(set_up=0, committed_cores=1, note="why"))
    scheduler = ran(lanes, [(Role.SEARCH, waiting), (Role.RELAXATION, Fake(lanes, seconds=1_000))], Budget(deadline=3))
    assert (lanes.time <= 3.06, scheduler.has_searched, scheduler.notes) == (True, False, ["why"])


def test_stop_is_heard(lanes):
    stop = Event()
    search = Fake(lanes, lambda steps: (stop.set() if steps == 50 else None) or Report())
    ran(lanes, [(Role.SEARCH, search)], Budget(deadline=10**6, stop=stop))
    assert 0.5 <= search.finished_at <= 0.6


def test_once_an_exact_solver_has_the_optimum_only_the_proof_goes_on_and_not_for_long(lanes):
    exact = Fake(lanes, lambda _: Report(flow=THE_HUB, trusted_bound=1, is_done=True), seconds=2)
    search, proof = Fake(lanes), Fake(lanes)
    workers = [(Role.SEARCH, search), (Role.PROOF, proof), (Role.BACKGROUND, exact)]
    scheduler = ran(lanes, workers, Budget(deadline=100), patience=lambda seconds: 3 * seconds)
    assert (search.finished_at, proof.finished_at) == (pytest.approx(2, abs=0.1), pytest.approx(8, abs=0.1))
    assert (scheduler.is_solved, scheduler.incumbent.is_optimal) == (True, False)


def test_without_a_deadline_the_workers_run_one_after_another(lanes):
    order = []

    def worker(name):
        return Fake(lanes, lambda steps: order.append(name) or Report(is_done=steps == 30))

    ran(lanes, [(Role.SEARCH, worker("s")), (Role.RELAXATION, worker("l")), (Role.PROOF, worker("p"))], Budget())
    assert "".join(order) == "s" + "l" * 30 + "s" * 29 + "p" * 30


def test_a_workers_exception_reaches_the_caller():
    broken = Fake(FakeLanes(), lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        Scheduler(FLAT, START, [(Role.SEARCH, broken)], Budget()).run()


def test_beginning_again_is_no_guide_to_the_pace_of_a_set_up(lanes):
    def reports(steps):
        if steps == 10:  # on a smaller model, which takes a while to build
            lanes.time += 0.5
        since = steps if steps < 10 else steps - 10
        return Report(multipliers=ONE / 2, set_up=min(1, since / 120), is_promising=True)

    lp = Fake(lanes, reports)
    ran(lanes, [(Role.SEARCH, Fake(lanes)), (Role.RELAXATION, lp)], Budget(deadline=20))
    assert len(lp.turns) > 130
