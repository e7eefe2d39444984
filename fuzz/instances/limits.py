"""Limits on copies that leave an instance feasible, and often only just."""

from dataclasses import replace

from capdom.instance import Instance, Quantity, Range
from capdom.quantity import ceil_div, simplest
from fuzz.instances.values import Choose, pick

_ONE_A_SITE = ((0, 1), (0, 1), (0, 1), (0, 1), (1, 1))
RANGES: tuple[Range, ...] = (
    *_ONE_A_SITE[2:],
    (0, None),
    (0, None),
    (0, 0),
    (0, 2),
    (1, None),
    (1, 3),
    (2, 2),
    (0, 10**6),
)


def with_some_limits(instance: Instance, choose: Choose) -> Instance:
    """`instance` is feasible. Each client fills what room it finds, and one of its servers grows by just the rest."""
    is_one_a_site = not choose(2)
    limits = [pick(choose, _ONE_A_SITE if is_one_a_site else RANGES) for _ in instance.vertices]
    if limits and all(allowed == (0, None) for allowed in limits):
        limits[0] = (0, 1)
    capacity = list(instance.capacity)
    load: list[Quantity] = [0] * len(limits)
    for v in filter(instance.demand.__getitem__, instance.vertices):
        servers, left = [u for u in instance.closed_neighbours(v) if capacity[u] != 0], instance.demand[v]
        first = choose(len(servers))
        for u in servers[first:] + servers[:first]:
            each, most = capacity[u], limits[u][1]
            taken = 0 if most == 0 else left if each is None or most is None else min(left, each * most - load[u])
            taken = 0 if instance.inseparable and taken < left else taken
            load[u], left = load[u] + taken, left - taken
        if left:
            load[u] += left
            if is_one_a_site:
                capacity[u] = simplest(load[u])
            else:
                limits[u] = limits[u][0], ceil_div(load[u], capacity[u] or load[u])
    return replace(instance, capacity=tuple(capacity), limits=tuple(limits))
