"""How long `auto` may work, and whom it tells."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event

from capdom.instance import Quantity


@dataclass(frozen=True)
class Budget:
    deadline: float | None = None  # on the clock of `time.monotonic`; None for a fixed, repeatable amount of work
    seed: int = 0
    stop: Event = field(default_factory=Event)  # set it to get the best answer so far
    on_progress: Callable[[Quantity, Quantity], None] = lambda cost, lower_bound: None
    on_note: Callable[[str], None] = lambda text: None
    proves: bool = True  # whether to look for a proof beyond the prices
