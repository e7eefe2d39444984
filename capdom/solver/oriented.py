"""The oriented primal-dual, for any graph with an orientation of out-degree a. See docs/algorithms.md.

Its ratio is (a+1)(2a+1)/a, and 4 (a+1) if the demand is inseparable.
"""

from dataclasses import dataclass
from fractions import Fraction

from capdom.certify import Certificate
from capdom.instance import Adjacency, Quantity
from capdom.paper.charges import Charges, charges_of
from capdom.paper.charging_run import ChargingRun
from capdom.paper.precision import EXACT, GridEngine, first_certificate
from capdom.program import Assignment, Plan, Program, summed


@dataclass(frozen=True)
class OrientedRun:
    out: Adjacency
    out_degree: int  # a
    divisor: int  # k: a client waits when d(v) y(v) reaches m(v) / k
    charging: ChargingRun  # on the kept servers
    rest: Assignment  # what is left of the waiting clients, each at the server that gives its m(v)
    plan: Plan

    @property
    def charges(self) -> int:
        """cost <= charges * sum d y."""
        if self.charging.program.inseparable:
            return self.out_degree + 1 + self.divisor  # a waiting client pays each kept server, and then m(v)
        return self.out_degree + 1

    @property
    def overload(self) -> Quantity:
        """y / overload is feasible for the input graph."""
        return 1 + Fraction(self.out_degree + 1, self.divisor)


def run_oriented(program: Program, out: Adjacency, engine: GridEngine = EXACT) -> OrientedRun:
    """A client keeps itself and its out-neighbours, and stops rising when d(v) y(v) reaches m(v) / k.

    Greedy charging splits no client of an inseparable program, so one that waits then goes whole to a single server.
    """
    out_degree = max(1, max(map(len, out), default=0))
    divisor = out_degree + 1 if program.inseparable else out_degree
    kept = program.restricted({v: tuple(sorted((v, *out[v]))) for v in program.demand})
    alone = {v: program.best_alone(v) for v in program.demand}  # the server that gives m(v)
    ceilings = {v: engine.units(program.cost_alone(v, u), divisor * program.demand[v]) for v, u in alone.items()}
    charging = engine(kept, ceilings)

    left = dict(program.demand)
    for (v, _), amount in charging.plan.assignment.items():
        left[v] -= amount
    rest = {(v, alone[v]): amount for v, amount in left.items() if amount}
    plan = program.plan(summed((charging.plan.assignment, rest)))
    return OrientedRun(out, out_degree, divisor, charging, rest, plan)


def oriented_charges(run: OrientedRun) -> Charges:
    """A client with demand left also pays m(v) = k d(v) y(v) to the server that takes it."""
    kept = _inseparable_charges(run.charging) if run.charging.program.inseparable else charges_of(run.charging)
    charges = {u: dict(bundle) for u, bundle in kept.items()}
    for v, u in run.rest:
        bundle = charges.setdefault(u, {})
        bundle[v] = bundle.get(v, 0) + run.divisor * run.charging.program.demand[v]
    return charges


def _inseparable_charges(run: ChargingRun) -> Charges:
    """A light server charges each of its clients in full. A heavy one charges the clients that it stopped twice."""
    demand, clients = run.program.demand, run.program.clients
    charges = {}
    for event in run.events:
        if event.server is None:
            continue
        if event.heavy:
            charges[event.server] = {v: 2 * demand[v] for v in event.stopped}
        else:
            charges[event.server] = {v: demand[v] for v in clients[event.server]}
    return charges


def oriented_certificate(program: Program, out: Adjacency) -> Certificate:
    def attempt(engine: GridEngine) -> Certificate:
        run = run_oriented(program, out, engine)
        return Certificate(run.plan, engine.prices(run.charging.y, run.overload), run.charges * run.overload)

    return first_certificate(program, attempt)
