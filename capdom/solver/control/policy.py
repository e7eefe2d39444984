"""Who gets the cores. These are pure functions of what has been measured; docs/solving.md has them as pseudo-code."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf, log2
from typing import NamedTuple

from capdom.solver.control.worker import Role
from capdom.solver.parameters import Scheduling

_FIND_PLANS = (Role.SEARCH, Role.POLISH)  # they share one idle weight, so that the bound is not outvoted


@dataclass(eq=False)
class Record:
    """What the scheduler has seen of one worker."""

    role: Role
    set_up: float = 0.0  # the share that is done
    set_up_seconds: float = 0.0  # since its first sign of progress; what came before is no guide to the rest
    seconds: float = 0.0  # that it has worked since
    gains: list[tuple[float, float]] = field(default_factory=list)  # by `all_seconds`, the sum so far, over the cost
    charges: list[float] = field(default_factory=list)  # for each core that it can use: its seconds over their weights
    is_promising: bool = False
    committed_cores: int = 0
    own_gap: float | None = None  # between the incumbent and a bound that only this worker knows
    has_found_a_plan: bool = False
    is_done: bool = False

    @property
    def all_seconds(self) -> float:
        return self.set_up_seconds + self.seconds

    def gained_since(self, seconds: float) -> float:
        earlier = bisect_right(self.gains, (seconds, inf))
        return (self.gains[-1][1] if self.gains else 0) - (self.gains[earlier - 1][1] if earlier else 0)


class Situation(NamedTuple):
    records: Sequence[Record]
    gap: float  # as a share of the cost
    seconds_left: float
    time_limit: float


def promise(record: Record, seconds_left: float, tuning: Scheduling) -> float:
    """What it would still gain, if each doubling of its time brought as much as the last."""
    doublings = log2(1 + max(0, seconds_left) / record.all_seconds) if record.all_seconds else inf
    recent = tuning.lp_recent_share if record.role is Role.RELAXATION else tuning.recent_share
    return record.gained_since(record.all_seconds * (1 - recent)) * min(doublings, tuning.most_doublings)


def productivity(record: Record, situation: Situation, tuning: Scheduling) -> float:
    """What it promises, over what it must promise to be *productive*. It is infinite while the worker is on trial."""
    trial = min(tuning.trial_share * situation.time_limit, tuning.longest_trial_seconds)
    if record.set_up < 1:
        seconds_to_go = record.set_up_seconds * (1 - record.set_up) / record.set_up if record.set_up else 0
        share = tuning.promising_set_up_share if record.is_promising else tuning.set_up_share
        return inf if record.set_up_seconds < trial / 2 or seconds_to_go < share * situation.seconds_left else 0
    if record.seconds < trial:
        return inf
    is_contested = any(one.committed_cores >= tuning.cores for one in situation.records)
    gap_share = tuning.contested_gap_share if is_contested else tuning.gap_share
    needed = min(gap_share * situation.gap, tuning.cost_share)
    if record.own_gap is not None:  # its bound cannot be handed over, so it is of use only if it may close its gap
        needed = tuning.own_gap_share * record.own_gap
    return promise(record, situation.seconds_left, tuning) / needed if needed > 0 else inf


def is_productive(record: Record, situation: Situation, tuning: Scheduling) -> bool:
    return productivity(record, situation, tuning) > 1


def weight(record: Record, core: int, situation: Situation, tuning: Scheduling) -> float:
    """Of its claim to its first core (0), or to its second (1). Progress comes in lumps, so no one is starved.

    Gains of the bound add up, so its worker may outweigh the rest. A gain of the plan may be overtaken by another's.
    """
    if core < record.committed_cores:
        return 1.0
    if core == 0 and (times := productivity(record, situation, tuning)) > 1:
        return 1.0 if record.role in _FIND_PLANS else min(times, tuning.most_weight)
    if record.set_up < 1:
        return 0.0
    side = _FIND_PLANS if record.role in _FIND_PLANS else (record.role,)
    return tuning.idle_weight / max(1, sum(one.role in side and not one.is_done for one in situation.records))


def are_multipliers_final(records: Sequence[Record]) -> bool:
    return all(record.is_done for record in records if record.role is Role.RELAXATION)


def is_ready(record: Record, records: Sequence[Record]) -> bool:
    if record.is_done:
        return False
    if record.role in (Role.SEARCH, Role.RELAXATION):
        return True
    is_first_plan_coming = any(
        one.role is Role.SEARCH and one.set_up == 1 and not one.has_found_a_plan and not one.is_done for one in records
    )
    return are_multipliers_final(records) and not (record.role is Role.POLISH and is_first_plan_coming)


def is_to_retire(record: Record, situation: Situation, tuning: Scheduling) -> bool:
    """The others wait for the LP, so it ends once it is unproductive, unless a smaller model may be coming."""
    is_core_coming = any(one.role is Role.SEARCH and one.set_up < 1 for one in situation.records)
    return record.role is Role.RELAXATION and not is_core_coming and not is_productive(record, situation, tuning)


def allot(situation: Situation, tuning: Scheduling) -> dict[Record, int]:
    """Stride scheduling: the cores go to the claims that have been charged least. A background worker needs none."""
    ready = [record for record in situation.records if is_ready(record, situation.records)]
    cores = {record: 0 for record in ready if record.role is Role.BACKGROUND}
    claims = [
        (max(record.charges[: core + 1]), core, record)
        for record in ready
        if record not in cores
        for core in range(1 if cores or record.set_up < 1 else len(record.charges))
        if weight(record, core, situation, tuning)
    ]
    for _, _, record in sorted(claims, key=lambda claim: claim[:2])[: tuning.cores]:
        cores[record] = cores.get(record, 0) + 1
    return cores


def charge(record: Record, cores: int, seconds: float, situation: Situation, tuning: Scheduling) -> None:
    """For a slice. No claim may fall far behind, or one that has had to wait would later shut the others out."""
    least = min(record.charges[:cores], default=0.0) - tuning.most_credit_seconds
    for core in range(min(cores, len(record.charges))):
        record.charges[core] += seconds / (weight(record, core, situation, tuning) or tuning.idle_weight)
    for other in situation.records:
        other.charges[:] = (max(least, one) for one in other.charges)


def allot_fixed_work(records: Sequence[Record], tuning: Scheduling) -> dict[Record, int]:
    """One worker after another, so that no timing can change the answer. The LP waits only for the search's set-up."""
    left = [record for record in records if not record.is_done]
    setting_up = [record for record in left if record.role is Role.SEARCH and record.set_up < 1]
    relaxations = [record for record in left if record.role is Role.RELAXATION]
    return dict.fromkeys((*setting_up, *relaxations, *left)[:1], tuning.cores)
