"""The one way out for a plan: into the user's nodes, and through the trusted checker."""

from dataclasses import dataclass, replace

from capdom.checker import check, proves_optimal
from capdom.errors import InternalError
from capdom.instance import Instance, Quantity
from capdom.program import Plan, Prices
from capdom.proof_checker import proved_bound
from capdom.quantity import simplest, weighted_sum
from capdom.solution import Proof, Solution


@dataclass(frozen=True)
class Certificate:
    """What an algorithm hands over: a plan, and prices that should prove cost <= guarantee x sum d y."""

    plan: Plan
    prices: Prices  # feasible for the input graph
    guarantee: Quantity | None
    proof: Proof | None = None  # with its bound, and with all its prices posted


def as_solution(instance: Instance, plan: Plan, prices: Prices | None = None) -> Solution:
    """The plan and its prices in the user's nodes, not yet checked."""
    nodes = instance.nodes
    return Solution(
        copies={nodes[u]: count for u, count in sorted(plan.copies.items())},
        assignment={(nodes[arc[0]], nodes[arc[1]]): simplest(plan.assignment[arc]) for arc in sorted(plan.assignment)},
        cost=simplest(plan.cost),
        dual=None if prices is None else {nodes[v]: simplest(price) for v in sorted(prices) if (price := prices[v])},
    )


def better_bound(lower_bound: Quantity | None, proof: Proof | None) -> Quantity:
    return max(lower_bound or 0, 0 if proof is None else proof.bound or 0)


def status_of(instance: Instance, cost: Quantity, lower_bound: Quantity | None) -> str:
    """The one place that says "optimal", by the checker's own rule."""
    return "optimal" if lower_bound is not None and proves_optimal(instance, cost, lower_bound) else "feasible"


def with_its_bound(instance: Instance, certificate: Certificate, method: str) -> Solution:
    """Not yet checked."""
    plan, prices = certificate.plan, certificate.prices
    lower_bound = weighted_sum((instance.demand[v], price) for v, price in prices.items())
    if instance.limits:
        named = {instance.nodes[v]: price for v, price in prices.items()}
        lower_bound = proved_bound(instance, named, Proof())
        unpriced = sum(cost * least for cost, (least, _) in zip(instance.cost, instance.limits, strict=True))
        if lower_bound < unpriced:
            prices, lower_bound = {}, unpriced
    proof = certificate.proof
    if proof and ((proof.bound or 0) <= lower_bound or proves_optimal(instance, plan.cost, lower_bound)):
        proof = None
    return replace(
        as_solution(instance, plan, prices),
        lower_bound=lower_bound,
        guarantee=certificate.guarantee and simplest(certificate.guarantee),
        method=method,
        status=status_of(instance, plan.cost, better_bound(lower_bound, proof)),
        proof=proof,
    )


def checked(instance: Instance, solution: Solution) -> Solution:
    """`solution`, if the checker passes it."""
    if faults := check(instance, solution).faults:
        raise InternalError(f"the {solution.method} solution failed its own check: {faults[0]}")
    return solution
