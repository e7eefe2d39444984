"""What `auto` has found so far. It starts with the first plan and the first bound, and only ever improves."""

import time
from fractions import Fraction

from capdom.certify import better_bound
from capdom.instance import Instance, Quantity
from capdom.program import Plan
from capdom.solution import Proof
from capdom.solver.first_plan import first_flow
from capdom.solver.flat import Array, Flat
from capdom.solver.lp import better_payments
from capdom.solver.payments import first_payments, proved

_WEAK = Fraction(3, 5)  # a first bound below this share of the cost gets a few steps of the LP, however short the time


class Best:
    def __init__(self, instance: Instance, flat: Flat) -> None:
        self.instance, self.flat, started = instance, flat, time.monotonic()
        self.payments = first_payments(flat)
        self.flow = first_flow(flat, self.payments)
        self.cost = self._flow_cost = flat.cost_of(self.flow)  # a running search may lower it before it gives its flow
        self.seconds_to_set_up = time.monotonic() - started
        self.priced = proved(flat, self.payments)
        self.assembled: Plan | None = None
        self.proof: Proof | None = None
        for payments in better_payments(flat, self.payments, 100, self._is_fair) if not self._is_fair() else ():
            self.offer_payments(payments)

    @property
    def bound(self) -> Quantity:
        return better_bound(self.priced, self.proof)

    @property
    def is_optimal(self) -> bool:
        return (self.cost - 1) * self.flat.cost_unit < self.bound

    def plan(self) -> Plan:
        if self.assembled is not None and self.assembled.cost < self._flow_cost * self.flat.cost_unit:
            return self.assembled
        return self.flat.plan(self.flow)

    def offer_payments(self, payments: Array) -> None:
        if (priced := proved(self.flat, payments)) > self.priced:
            self.payments, self.priced = payments, priced

    def offer_flow(self, flow: Array) -> None:
        if (cost := self.flat.cost_of(flow)) < self._flow_cost:
            self.flow, self._flow_cost, self.cost = flow, cost, min(cost, self.cost)

    def offer_plan(self, plan: Plan) -> None:
        if (cost := plan.cost // self.flat.cost_unit) < self.cost:
            self.assembled, self.cost = plan, cost

    def _is_fair(self) -> bool:
        return self.priced >= _WEAK * self.cost * self.flat.cost_unit
