"""The policy is a pure function, so these tests only build records."""

from collections import Counter

import pytest

from capdom.solver.control import policy
from capdom.solver.control.policy import Record, Situation
from capdom.solver.control.worker import Role
from capdom.solver.parameters import Scheduling

TUNING = Scheduling()


def record(role, *, gains=(), **fields):
    """By default it is set up, and has worked for 10 s."""
    charges = [0.0] * (2 if role is Role.SEARCH else 1)
    usual = {"set_up": 1, "seconds": 10, "has_found_a_plan": True}
    return Record(role, gains=list(gains), charges=charges, **usual | fields)


def situation(*records, gap=0.05, left=50):
    return Situation(records, gap, left, time_limit=100)


def shares(*records):
    """The cores that each gets on average, over many slices."""
    now, total = situation(*records), Counter()
    for _ in range(2_000):
        for one, cores in policy.allot(now, TUNING).items():
            policy.charge(one, cores, 0.05, now, TUNING)
            total[one] += cores / 2_000
    return [pytest.approx(total[one], abs=0.02) for one in records]


GAINING, STALLED = [(9, 0.01)], [(1, 0.5)]


@pytest.mark.parametrize(
    ("fields", "gap", "is_productive"),
    [
        ({"gains": GAINING}, 0.05, True),
        ({"gains": STALLED}, 0.05, False),
        ({"seconds": 3}, 0.05, True),  # on trial
        ({"gains": [(9, 0.0001)]}, 0.05, False),
        ({"gains": [(9, 0.0001)]}, 0.001, True),
        ({"gains": GAINING, "own_gap": 0.02}, 0.05, True),
        ({"gains": GAINING, "own_gap": 0.2}, 0.05, False),
        ({"set_up": 0.5, "set_up_seconds": 4}, 0.05, True),
        ({"set_up": 0.2, "set_up_seconds": 4}, 0.05, False),
        ({"set_up": 0.2, "set_up_seconds": 4, "is_promising": True}, 0.05, True),
    ],
)
def test_a_worker_is_judged_by_its_recent_gains(fields, gap, is_productive):
    worker = record(Role.PROOF, **fields)
    assert policy.is_productive(worker, situation(worker, gap=gap), TUNING) == is_productive


def test_productive_workers_get_most_and_no_one_is_starved():
    search, proof = record(Role.SEARCH, committed_cores=2), record(Role.PROOF, gains=STALLED)
    assert shares(search, proof) == [2 - 0.14, 0.14]
    search, proof = record(Role.SEARCH, committed_cores=1), record(Role.PROOF, gains=GAINING)
    assert shares(search, proof) == [1, 1]


def test_when_all_have_stalled_the_bound_gets_as_much_as_all_the_plans():
    *_, proof = shares(record(Role.POLISH), record(Role.POLISH), record(Role.POLISH), record(Role.PROOF))
    assert proof == 1


def test_a_hopeless_set_up_gets_nothing():
    assert shares(record(Role.SEARCH), record(Role.PROOF, set_up=0.01, set_up_seconds=9)) == [2, 0]


def test_who_waits_for_whom():
    search, lp = record(Role.SEARCH, has_found_a_plan=False), record(Role.RELAXATION)
    everyone = [search, lp, record(Role.PROOF), record(Role.POLISH)]

    def ready():
        return [one.role.name for one in everyone if policy.is_ready(one, everyone)]

    assert ready() == ["SEARCH", "RELAXATION"]
    lp.is_done = True
    assert ready() == ["SEARCH", "PROOF"]
    search.set_up = 0  # as when it waits for the compiler
    assert ready() == ["SEARCH", "PROOF", "POLISH"]


def test_a_stalled_lp_is_retired_but_not_before_the_search_has_reduced_the_model():
    search, lp = record(Role.SEARCH, set_up=0), record(Role.RELAXATION, gains=STALLED)
    assert not policy.is_to_retire(lp, situation(search, lp), TUNING)
    search.set_up = 1
    assert policy.is_to_retire(lp, situation(search, lp), TUNING)


def test_beside_a_background_solver_the_search_has_one_core():
    assert shares(record(Role.SEARCH, committed_cores=2), record(Role.BACKGROUND)) == [1, 0]
