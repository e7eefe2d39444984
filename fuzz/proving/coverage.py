"""The graphs, vertex orders, demands, capacities and limits on which a lemma is decided."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import permutations, product
from math import factorial
from random import Random
from typing import NamedTuple

from capdom.errors import InputError
from capdom.instance import ANY_NUMBER, Adjacency, Instance, Quantity, Range, as_limits
from capdom.program.single_servers import has_a_plan
from capdom.quantity import exact_text
from fuzz.instances.candidates import candidates, estimated_count, unpacked
from fuzz.instances.enumeration import ATLAS_SIZE, graphs_in, in_each_order
from invariants.classes.families import ALL, Family
from invariants.classes.scope import Scope
from invariants.core import edits
from invariants.lemmas.calling import DESCENDING
from oracles.linear.cones import Sign

USUAL_DEMANDS = (1, 2)
USUAL_CAPACITIES = (1, 3)
"""So a capacity may be below a demand, equal to it, above it, or equal to two demands together."""

USUAL_MAX_COPIES = (1, None)  # a hard capacity, and a soft one

_DOMINATING_SET_VALUES = ("weighted", "plain")  # kinds of values with demand 1 and unlimited capacity
_MOST_PROBED = 40  # instances of each size, with two probes each
_CONES_A_VERTEX = 3  # the factor by which a vertex multiplies a greedy algorithm's cones
_MOST_RUNS = 10**8  # of a lemma, which take a day on one core


class Load(NamedTuple):
    """All that a vertex has, but for its cost."""

    capacity: Quantity | None
    demand: Quantity
    copies: Range = ANY_NUMBER


@dataclass(frozen=True)
class Coverage:
    scope: Scope
    max_n: int
    demands: tuple[Quantity, ...] = USUAL_DEMANDS
    capacities: tuple[Quantity | None, ...] = USUAL_CAPACITIES
    min_copies: tuple[int, ...] = (0,)
    max_copies: tuple[int | None, ...] = USUAL_MAX_COPIES
    has_all_orders: bool = True

    @property
    def _family(self) -> Family:
        return self.scope.family or ALL

    @cached_property
    def _built_with_values(self) -> list[Instance]:
        """Such values are part of the family, so they are the only ones."""
        sizes = range(1, self.max_n + 1) if self._family.build else ()
        built = [one for size in sizes for one in self._family.built_members(size)]
        if len({one.has_values for one in built}) > 1:
            raise InputError(f"the family {self._family} builds values for only some graphs; give all of them, or none")
        return [replace(one.instance, inseparable=self.scope.inseparable) for one in built if one.has_values]

    @property
    def cost_sign(self) -> Sign | None:
        """None if the costs are given."""
        signs = {"plain": None, "weighted": Sign.POSITIVE, "ordinary": Sign.POSITIVE}
        return None if self._built_with_values else signs.get(self.scope.values, Sign.NON_NEGATIVE)

    @cached_property
    def loads(self) -> list[Load]:
        """Within the lemma's kind of values."""
        is_fixed = self.scope.values in _DOMINATING_SET_VALUES
        pairs = [(None, 1)] if is_fixed else list(product(self.capacities, self.demands))
        ranges = product(self.min_copies, self.max_copies) if self.scope.limits else [ANY_NUMBER]
        return [
            Load(capacity, demand, (least, most))
            for (capacity, demand), (least, most) in product(pairs, ranges)
            if self.scope.has_values(Instance((0,), (1,), (capacity,), (demand,), ((),)))
            if most is None or least <= most
        ]

    def has_the_loads_of(self, instance: Instance) -> bool:
        loads = zip(instance.capacity, instance.demand, map(instance.allowed, instance.vertices), strict=True)
        return set(loads) <= set(self.loads)

    @property
    def text(self) -> str:
        graphs = "every graph" if self._family == ALL else f"every graph of the family {self._family}"
        if self._built_with_values:
            return f"{graphs}, with the values that it builds"
        costs = {None: "cost 1", Sign.POSITIVE: "all costs above 0", Sign.NON_NEGATIVE: "all costs of at least 0"}
        return "; ".join((graphs, costs[self.cost_sign], *self._load_texts, *self._limit_texts))

    @property
    def restriction(self) -> str:
        """What is covered, where the lemma speaks of more."""
        loads = () if self.scope.values in _DOMINATING_SET_VALUES else self._load_texts
        values = () if self._built_with_values else (*loads, *self._limit_texts)
        return f", only for {' and '.join(values)}" * bool(values) + ", in one order of the vertices" * (
            not self.has_all_orders
        )

    @property
    def _load_texts(self) -> tuple[str, str]:
        demand = f"{'inseparable ' * self.scope.inseparable}demand {_either(load.demand for load in self.loads)}"
        return demand, f"capacity {_either(load.capacity for load in self.loads)}"

    @property
    def _limit_texts(self) -> tuple[str, ...]:
        least, most = (_either(load.copies[end] for load in self.loads) for end in (0, 1))
        return (f"min_copies {least}", f"max_copies {most}") if self.scope.limits else ()

    def require_that_it_is_in_reach(self) -> None:
        """Up to the atlas's size, the time limit decides how far it gets."""
        if self.max_n <= ATLAS_SIZE:
            return
        size = self.max_n
        is_traced = self.cost_sign is not None
        per_vertex = (1 if self._built_with_values else len(self.loads)) * (_CONES_A_VERTEX if is_traced else 1)
        runs = per_vertex**size * (factorial(size) if self.has_all_orders else 1)
        if runs > _MOST_RUNS or runs * estimated_count(self._family, range(size, size + 1)) > _MOST_RUNS:
            raise InputError(
                f"--max-n {size} would take more than {_MOST_RUNS:,} runs of a lemma for {self.text}"
                + "; --one-order takes far fewer" * self.has_all_orders
            )

    def instances(self, size: int) -> Iterator[Instance]:
        """The feasible ones. Unless the costs are given, each is 1."""
        if self._built_with_values:
            orders = permutations if self.has_all_orders else lambda vertices: [vertices]
            for built in self._built_on(size):
                yield from dict.fromkeys(edits.induced(built, list(order)) for order in orders(built.vertices))
            return
        for unlabelled in self._unlabelled(size):
            for graph in in_each_order(unlabelled) if self.has_all_orders else [unlabelled]:
                yield from filter(has_a_plan, (self._with(graph, loads) for loads in product(self.loads, repeat=size)))

    def probes(self, size: int) -> Iterator[Instance]:
        """Some of the instances again: with descending ids, and with shuffled ids and neighbours in reverse order."""
        random = Random(size)
        for instance in self._built_on(size) or self._sample(size, random) if size > 1 else ():
            yield replace(instance, nodes=instance.nodes[::-1])
            yield replace(instance, nodes=tuple(random.sample(instance.nodes, size)), finding=DESCENDING)

    def _sample(self, size: int, random: Random) -> list[Instance]:
        """As many different graphs as there is room for."""
        graphs = [] if self._built_with_values else list(self._unlabelled(size))
        turns = random.sample(graphs, len(graphs)) * (_MOST_PROBED if len(graphs) < _MOST_PROBED else 1)
        drawn = (self._with(graph, random.choices(self.loads, k=size)) for graph in turns[:_MOST_PROBED])
        return list(filter(has_a_plan, dict.fromkeys(drawn)))

    def _built_on(self, size: int) -> list[Instance]:
        scope, sized = self.scope, (one for one in self._built_with_values if len(one.nodes) == size)
        return [one for one in sized if scope.has_values(one) and scope.has_limits(one) and has_a_plan(one)]

    def _with(self, graph: Adjacency, loads: Sequence[Load]) -> Instance:
        capacity, demand, copies = zip(*loads, strict=True)
        ids, costs = tuple(range(len(graph))), (1,) * len(graph)
        return Instance(
            ids, costs, capacity, demand, graph, limits=as_limits(copies), inseparable=self.scope.inseparable
        )

    def _unlabelled(self, size: int) -> Iterable[Adjacency]:
        family = self._family
        if size <= ATLAS_SIZE and family.build is None:
            return graphs_in(family, size)
        found = candidates(family, size)
        return (one.neighbours for one in map(unpacked, found.graphs()) if found.are_members or family.has(one))


def _either(values: Iterable[Quantity | None]) -> str:
    return " or ".join(dict.fromkeys("inf" if value is None else exact_text(value) for value in values))
