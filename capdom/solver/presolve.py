"""Presolve: what the limits on copies decide before any search. Postsolve makes the rest's answer one for the whole.

A server whose copies are already paid for, and hold all the demand in its reach, takes that demand. Those clients'
prices are 0, so neither the optimum nor any bound changes.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from capdom.certify import Certificate
from capdom.instance import ANY_NUMBER, Instance, Node, Quantity, Vertex, as_limits
from capdom.program import Arc, Plan, loads
from capdom.proof_checker import proved_bound
from capdom.quantity import ceil_div
from capdom.solution import Patch, Proof


@dataclass(frozen=True)
class Presolved:
    plan: Plan
    rest: Instance  # it keeps limits only if some capacity binds, and only on servers that have clients


def presolved(instance: Instance) -> Presolved:
    if not instance.limits:
        return Presolved(Plan({}, {}, 0), instance)
    demand, capacity = list(instance.demand), instance.capacity
    near = [(u, *row) for u, row in enumerate(instance.neighbours)]
    nearby = [sum(map(demand.__getitem__, row)) for row in near]

    def is_done(u: Vertex) -> bool:
        (least, most), each = instance.allowed(u), capacity[u]
        paid = most if instance.cost[u] == 0 else least
        return paid != 0 and (paid is None or each is None or each * paid >= nearby[u])

    left = {u for u in instance.vertices if instance.can_serve(u)}
    done = [u for u in sorted(left) if is_done(u)]
    left.difference_update(done)
    assignment: dict[Arc, Quantity] = {}
    for u in done:
        for v in filter(demand.__getitem__, near[u]):
            assignment[v, u], demand[v] = demand[v], 0
            for other in near[v]:
                nearby[other] -= assignment[v, u]
                if other in left and is_done(other):
                    left.remove(other)
                    done.append(other)

    copies = {u: ceil_div(load, capacity[u] or load) for u, load in loads(assignment).items()}
    copies |= {u: least for u, (least, _) in enumerate(instance.limits) if u not in left and least > copies.get(u, 0)}
    binds = any((capacity[u] or nearby[u]) < nearby[u] for u in left)
    rest = replace(
        instance,
        demand=tuple(demand),
        capacity=tuple(each if u in left else 0 for u, each in enumerate(capacity)),
        limits=as_limits(instance.limits[u] if binds and u in left else ANY_NUMBER for u in instance.vertices),
    )
    return Presolved(Plan(copies, assignment, sum(instance.cost[u] * count for u, count in copies.items())), rest)


def postsolved(instance: Instance, ours: Plan, rest: Certificate) -> Certificate:
    """No guarantee is proved with limits."""
    plan = Plan(
        {**ours.copies, **rest.plan.copies}, {**ours.assignment, **rest.plan.assignment}, ours.cost + rest.plan.cost
    )
    return Certificate(plan, rest.prices, None, rest.proof and _for_the_whole(instance, rest.proof))


def _for_the_whole(instance: Instance, proof: Proof) -> Proof:
    """Next to a site that may have no copy, a client counts as shared. So its highest price is the one to post."""
    posted, patches = dict(proof.prices or {}), []
    closed = {u for u in instance.vertices if instance.capacity[u] != 0 and not instance.can_serve(u)}
    shared = {instance.nodes[v] for u in closed for v in (u, *instance.neighbours[u])}
    for patch in proof.patches:
        raised: dict[Node, Quantity] = {}
        for leaf in (item for item in patch.tree if isinstance(item, Mapping)):
            for node in filter(shared.__contains__, leaf):
                if leaf[node] > posted[node]:
                    raised.setdefault(node, posted[node])
                    posted[node] = leaf[node]
        tree = (raised | dict(item) if isinstance(item, Mapping) else item for item in patch.tree)
        patches.append(Patch(patch.servers, tuple(tree)))
    whole = Proof(patches=tuple(patches), prices=posted)
    return replace(whole, bound=proved_bound(instance, {}, whole))
