"""The end of a search: the exact worst costs of the best instance's cone, and then a simpler instance as bad."""

import time
from collections.abc import Callable
from math import inf

from capdom.instance import Instance
from fuzz.instances.generation import Space
from fuzz.instances.shrinking import shrink
from fuzz.running.tally import Failure
from fuzz.running.targets import Target
from fuzz.worst.records import figure_of, is_misbehaviour, rank

_MOST_ROUNDS = 5  # of sharpening; each may end in a neighbouring cone


def sharpest(
    failure: Failure, target: Target, space: Space, examine: Callable[[Instance], Failure], *, is_thorough: bool = False
) -> Failure:
    for _ in range(_MOST_ROUNDS if _has_room(failure, space) else 0):
        proposals = filter(space.fits, target.sharpened(failure.instance, is_thorough=is_thorough))
        best = max(map(examine, proposals), key=rank, default=failure)
        if rank(best) <= rank(failure):
            break
        failure = best
    return failure


def _has_room(failure: Failure, space: Space) -> bool:
    return space.values != "plain" and rank(failure).is_measured and figure_of(failure) != inf


def simplest_as_bad(
    failure: Failure, target: Target, space: Space, examine: Callable[[Instance], Failure], seconds: float
) -> Failure:
    """Its figure is never lower, and a failure stays one."""
    if is_misbehaviour(failure) or not rank(failure).is_measured:
        return failure
    deadline = time.monotonic() + seconds
    failure = sharpest(failure, target, space, examine, is_thorough=True)

    def retry(instance: Instance) -> Failure | None:
        found = examine(instance)
        return found if rank(found)._replace(smallness=0) >= rank(failure)._replace(smallness=0) else None

    return shrink(failure, retry, space.around(failure.instance), deadline)
