"""Greedy charging as one server sees it, with one of its clients singled out; and the loops over a server's clients."""

from typing import NamedTuple

from invariants.conditions import Logic, Term


class State(NamedTuple):
    cost: Term  # w(u)
    capacity: Term  # c(u)
    time: Term
    slack: Term  # w^phi(u)
    nearby: Term  # d^phi(u)
    z: Term
    paid: Term  # sum of d(v) g(u,v) over all its clients
    late: Term  # the demand that stopped while u was light
    late_price: Term  # sum of d(v) y(v) over that demand
    turning: Term  # the demand whose stopping turned u light; its price is z
    rising: Term  # the client that is singled out is in V^phi
    y: Term
    g: Term


def start(logic: Logic, cost: Term, capacity: Term, nearby: Term) -> State:
    zero = logic.number(0)
    return State(cost, capacity, zero, cost, nearby, zero, zero, zero, zero, zero, logic.flag(True), zero, zero)


def rate(logic: Logic, s: State) -> Term:
    return logic.least(s.capacity, s.nearby)


def rise(logic: Logic, s: State, step: Term, line_8: Term | None = None) -> State:
    """All rising prices go up by `step`. `line_8` replaces what is taken from the slack."""
    heavy = s.nearby > s.capacity
    return s._replace(
        time=s.time + step,
        slack=s.slack - (step * rate(logic, s) if line_8 is None else line_8),
        z=logic.choose(heavy, s.z + step, s.z),
        paid=logic.choose(heavy, s.paid, s.paid + step * s.nearby),
        y=logic.choose(s.rising, s.y + step, s.y),
        g=logic.choose(logic.all_of([s.rising, logic.negate(heavy)]), s.g + step, s.g),
    )


def stop(logic: Logic, s: State, demand: Term, singled_out: Term) -> State:
    """Clients with this much `demand` leave V^phi: a server has opened, light or heavy, or one reached its ceiling."""
    heavy = s.nearby > s.capacity
    return s._replace(
        nearby=s.nearby - demand,
        late=logic.choose(heavy, s.late, s.late + demand),
        late_price=logic.choose(heavy, s.late_price, s.late_price + demand * s.time),
        turning=logic.choose(heavy, demand, s.turning),
        rising=logic.all_of([s.rising, logic.negate(singled_out)]),
    )


def is_dual_feasible(logic: Logic, s: State) -> Term:
    """The rows of program (3) for this server and this client."""
    return logic.all_of([s.capacity * s.z + s.paid <= s.cost, s.y <= s.z + s.g, s.y >= 0, s.z >= 0, s.g >= 0])


def invariant(logic: Logic, s: State) -> Term:
    while_heavy = [s.z == s.time, s.paid == 0, s.late == 0, s.late_price == 0]
    while_light = [
        s.paid == s.late_price - s.z * s.late + s.nearby * (s.time - s.z),
        s.nearby + s.late <= s.capacity,
        logic.any_of([s.z == 0, s.nearby + s.late + s.turning > s.capacity]),
    ]
    return logic.all_of(
        [
            s.capacity > 0,
            s.slack == s.cost - s.capacity * s.z - s.paid,
            *(value >= 0 for value in (s.slack, s.nearby, s.z, s.late, s.y)),
            s.z <= s.time,
            logic.choose(s.rising, s.y == s.time, s.y <= s.time),
            s.g == logic.greatest(s.y - s.z, logic.number(0)),
            logic.choose(s.nearby > s.capacity, logic.all_of(while_heavy), logic.all_of(while_light)),
        ]
    )


class Tally(NamedTuple):
    """The checker's loop over a server's clients, dearest first, with the (z, g) that it stands for."""

    room: Term
    total: Term
    z: Term  # the price of the last unit counted
    paid: Term  # sum of d(v) max(0, y(v) - z) over the clients so far


def tally(logic: Logic, capacity: Term, t: Tally, demand: Term, price: Term) -> Tally:
    units = logic.least(t.room, demand)
    z = logic.choose(t.room > 0, price, t.z)
    return Tally(t.room - units, t.total + units * price, z, t.paid + (t.z - z) * (capacity - t.room))


def fill(logic: Logic, spare: Term, unassigned: Term) -> Term:
    """Repair R: what a light server takes from its next client, by price."""
    return logic.least(spare, unassigned)
