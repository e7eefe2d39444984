"""What a worker is given, and what it gives back. It knows no clock, and no other worker."""

from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf
from threading import Event
from typing import Protocol

from capdom.instance import Quantity
from capdom.solution import Proof
from capdom.solver.control.incumbent import Incumbent
from capdom.solver.flat import Array, Core


@dataclass(frozen=True)
class Turn:
    incumbent: Incumbent
    cores: int = 1
    is_fixed_work: bool = True  # then the worker does a repeatable amount of work, and says when it is done
    steps_left: float = inf  # until the end of the run, at the pace that this worker has shown
    call_seconds: float = inf  # for a library that cannot be stopped otherwise
    are_multipliers_final: bool = True
    cancelled: Event = field(default_factory=Event)  # set when the run ends, for a library that is still at work


@dataclass(frozen=True)
class Report:
    """Costs and bounds are counted in the model's `cost_unit`."""

    flow: Array | None = None
    multipliers: Array | None = None
    proof: Proof | None = None  # with its bound, which has been checked
    trusted_bound: Quantity | None = None
    core: Core | None = None
    cost_in_sight: int | None = None  # of a plan that `finish` would hand over
    bound_in_sight: Quantity | None = None  # likewise
    own_bound: Quantity | None = None  # a float solver's, which is never handed over
    proof_size: int = 0  # the prices that `finish` would have to write
    set_up: float = 1.0  # the share of its set-up that is done
    is_promising: bool = False  # it has reason to expect a large gain after its set-up
    committed_cores: int = 0  # that it needs for work whose worth will show only at its end
    is_unbeatable: bool = False  # a float solver says that no plan is cheaper than the incumbent
    is_done: bool = False
    note: str = ""  # for the user, should the run end now

    @property
    def has_news(self) -> bool:
        found = (self.flow, self.multipliers, self.proof, self.trusted_bound, self.core)
        return self.is_done or any(one is not None for one in found)


class Worker(Protocol):
    def step(self, turn: Turn) -> Report:
        """Usually some milliseconds of work."""

    def finish(self, turn: Turn) -> Report:
        """Hands over what it still holds. It gets no further step."""


class Role(Enum):
    SEARCH = auto()  # finds plans, and can use a second core
    POLISH = auto()  # improves the incumbent, so it waits for the search's first plan
    RELAXATION = auto()  # finds the multipliers; it is retired once it is unproductive
    PROOF = auto()  # starts from the final multipliers
    BACKGROUND = auto()  # an exact solver that cannot be paused, and so runs beside the others
