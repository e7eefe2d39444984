"""Telling whether a lemma draws random numbers that it has not seeded in the same call."""

import pickle
import random
from collections.abc import Sequence

import numpy as np

from invariants.symbolic.running import Namespace

UNSEEDED = "it draws random numbers that it does not seed in each call, so one run says nothing of the next"

_KINDS = (random.Random, np.random.RandomState, np.random.Generator)


class Generators:
    """Python's and numpy's global ones, which networkx uses too, and those in the user's global variables."""

    def __init__(self, spaces: Sequence[Namespace]) -> None:
        self._users = [value for space in spaces for value in space.values() if type(value) in _KINDS]
        self._last_state = self._state()

    def have_moved(self) -> bool:
        """Since this was last asked."""
        before, self._last_state = self._last_state, self._state()
        return self._last_state != before

    def _state(self) -> tuple[object, ...]:
        _, words, *position = np.random.get_state()
        return random.getstate(), np.asarray(words).tobytes(), position, *map(pickle.dumps, self._users)
