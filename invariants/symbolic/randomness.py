"""Telling whether a lemma draws random numbers that it has not seeded in the same call."""

import gc
import random
from typing import Any

import numpy as np

UNSEEDED = "it draws random numbers that it does not seed in each call, so one run says nothing of the next"


class Generators:
    """All that are alive in this process, wherever they are kept."""

    def __init__(self) -> None:
        kinds = {random.Random, *np.random.BitGenerator.__subclasses__()}
        self._alive = [value for value in gc.get_objects() if type(value) in kinds and _is_whole(value)]
        self._last_state = self._state()

    def have_moved(self) -> bool:
        """Since this was last asked."""
        before, self._last_state = self._last_state, self._state()
        return self._last_state != before

    def _state(self) -> list[object]:
        return [one.getstate() if type(one) is random.Random else _frozen(one.state) for one in self._alive]


def _is_whole(generator: Any) -> bool:
    """One whose seeding was interrupted has no state."""
    if type(generator) is random.Random:
        return hasattr(generator, "gauss_next")
    return type(generator) is np.random.MT19937 or generator.seed_seq is not None


def _frozen(state: object) -> object:
    if isinstance(state, dict):
        return list(map(_frozen, state.values()))
    return state.tobytes() if isinstance(state, np.ndarray) else state
