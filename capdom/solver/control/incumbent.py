"""The best plan and the best bound so far. Costs are counted in the model's `cost_unit`."""

from dataclasses import dataclass
from fractions import Fraction

from capdom.instance import Quantity
from capdom.solution import Proof
from capdom.solver.flat import Array, Core


def closes_the_gap(cost: int, bound: Quantity | float) -> bool:
    """Every plan's cost is a whole number of units."""
    return cost - 1 < bound


@dataclass(frozen=True)
class Incumbent:
    """A value, so that a worker can read it while the scheduler goes on."""

    flow: Array
    flow_cost: int
    multipliers: Array  # feasible ones, for the clients' rows
    lp_bound: Quantity  # that they prove
    cost: int  # of the best plan that some worker holds, and will hand over
    bound: Quantity  # proved by the multipliers or by `proof`
    bound_in_sight: Quantity  # that some worker is about to prove
    proof: Proof | None = None
    trusted_bound: Quantity = 0  # on the word of an exact solver
    core: Core | None = None

    @property
    def is_optimal(self) -> bool:
        return closes_the_gap(self.cost, self.bound)

    @property
    def gap(self) -> float:
        """As a share of the cost."""
        return float(Fraction(max(0, self.cost - self.bound_in_sight), self.cost or 1))
