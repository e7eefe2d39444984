"""The stages round greedy charging that a variant of the algorithm may replace. The defaults are the paper's."""

from collections.abc import Callable
from typing import NamedTuple

from capdom.paper.decomposition import PERIOD, Subproblem
from capdom.paper.modification import Modification, modify
from capdom.paper.reduction import Keep, kept_servers
from capdom.program import Plan
from capdom.structure.ladder import Ladder


class Stages(NamedTuple):
    period: int = PERIOD
    keep: Keep = kept_servers
    modify: Callable[[Subproblem, Ladder, Plan], Modification] = modify


PAPER = Stages()
