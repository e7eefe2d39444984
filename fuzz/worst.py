"""How tight is a bound? Annealing over designs in which each cost is derived from the order in which servers open.

Random costs rarely make many servers tight at once, and that is what a bad ratio needs. So a design fixes the graph,
picks demands and capacities from a few values, and gives each server a turn. Servers open at almost equal times, in
turn, and each cost is whatever makes its server tight just then. The real claim then judges the instance.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import log
from random import Random
from typing import NamedTuple

import networkx as nx

from capdom.algorithms.decomposition import decompose
from capdom.instance import Instance, Pins, Vertex
from capdom.prices import bill
from capdom.program import Program, program_of
from capdom.structure import bare_graph
from capdom.structure.ladder import extract_ladder
from capdom.structure.orientation import least_orientation
from fuzz.tally import Failure, share_of_bound
from fuzz.targets import BUDGET
from fuzz.tasks import Begin
from invariants import edits
from invariants.case import Case
from invariants.catalogue import find
from invariants.judging import judge
from invariants.outcome import Verdict

D = 10_000
"""A large demand; 1 is a tiny one."""

_FIRST_TIME = 10_000  # the servers open at this time, the next, and so on
_DEMANDS = (0, 0, 1, 1, 1, D, D + 1, D - 1, 2 * D)
_CAPACITIES = (0, 1, 3, D - 1, D, D, 2 * D, 2 * D)
_COSTS = (None,) * 8 + (0, 3 * _FIRST_TIME, D * _FIRST_TIME // 2, D * _FIRST_TIME, 2 * D * _FIRST_TIME)
_ONE_SUBPROBLEM = ("lemma-9c", "lemma-10", "lemma-11", "lemma-11:printed")
_PLANAR = ("theorem-13", "theorem-13-edges", "theorem-13-edges:printed")


class Gene(NamedTuple):
    demand: int
    capacity: int
    turn: float
    cost: int | None  # None: derived


@dataclass(frozen=True)
class Design:
    """The vertices stand on a circle in the order of `genes`, and the first is the anchor."""

    genes: tuple[Gene, ...]
    edges: frozenset[tuple[Vertex, Vertex]]

    def reordered(self, order: Sequence[Vertex]) -> "Design":
        place = {v: number for number, v in enumerate(order)}
        edges = (sorted((place[v], place[u])) for v, u in self.edges if v in place and u in place)
        return Design(tuple(self.genes[v] for v in order), frozenset((v, u) for v, u in edges))


def realised(design: Design, claim_id: str) -> Instance:
    genes, vertices = design.genes, tuple(range(len(design.genes)))
    neighbours = edits.adjacency(len(genes), design.edges)
    pins = Pins() if claim_id in _PLANAR else Pins(anchor=0, order=vertices)
    capacity = tuple(gene.capacity for gene in genes)
    instance = Instance(vertices, (0,) * len(genes), capacity, tuple(gene.demand for gene in genes), neighbours, pins)
    idle = set(edits.unservable(instance))
    ladder = extract_ladder(neighbours, vertices)
    if claim_id in _ONE_SUBPROBLEM:  # only the layer class of the largest demand has any
        busiest = ladder.depth[max(vertices, key=instance.demand.__getitem__)]
        idle.update(v for v in vertices if (ladder.depth[v] - busiest) % 3)
    instance = replace(instance, demand=tuple(0 if v in idle else genes[v].demand for v in vertices))

    program = program_of(instance)
    if claim_id == "oriented-ratio":
        out = least_orientation(neighbours)
        programs = [program.restricted({v: tuple(sorted((v, *out[v]))) for v in vertices})]
    else:
        programs = [whole.program for whole in decompose(instance, program, ladder)]
    turns = sorted(vertices, key=lambda u: genes[u].turn)
    derived = [_tight_costs(one, turns) for one in programs]
    costs = (max(one.get(u, 1) for one in derived) if gene.cost is None else gene.cost for u, gene in enumerate(genes))
    return replace(instance, cost=tuple(costs))


def _tight_costs(program: Program, turns: Iterable[Vertex]) -> dict[Vertex, int]:
    """A server whose clients have all stopped before its turn gets the least cost at which it stays closed."""
    prices = dict.fromkeys(program.demand, 0)
    costs = {}
    for time_, u in enumerate((u for u in turns if u in program.clients), _FIRST_TIME):
        rising = [v for v in program.clients[u] if not prices[v]]
        prices |= dict.fromkeys(rising, time_)
        costs[u] = int(bill(program, prices, u)) + (not rising)
    return costs


def _gene(random: Random) -> Gene:
    return Gene(random.choice(_DEMANDS), random.choice(_CAPACITIES), random.random(), random.choice(_COSTS))


def _changed(design: Design, random: Random, planar: bool, max_vertices: int) -> Design:
    size, kind = len(design.genes), random.random()
    v = random.randrange(size)
    if kind < 0.55:
        field = random.choice(("demand", "capacity", "turn", "turn", "cost"))
        gene = design.genes[v]._replace(**{field: getattr(_gene(random), field)})
        return replace(design, genes=(*design.genes[:v], gene, *design.genes[v + 1 :]))
    if kind < 0.58:
        return design.reordered([*range(v, size), *range(v)])
    if kind < 0.68 or (kind >= 0.85 and size >= max_vertices):
        return design.reordered([u for u in range(size) if u != v]) if size > 2 else design
    if kind < 0.85:
        return _joined(design, v, random.randrange(size), planar)
    # A new vertex, which takes its turn late, next to v on the circle.
    gene = _gene(random)._replace(turn=random.random() ** 0.5, cost=None)
    design = replace(design, genes=(*design.genes, gene)).reordered([*range(v + 1), size, *range(v + 1, size)])
    after = (v + 2) % (size + 1)
    near = [v, after, *(a + b - end for a, b in sorted(design.edges) for end in (v, after) if end in (a, b))]
    for u in {random.choice(near) for _ in range(random.choice((1, 2, 2, 3)))}:
        design = _joined(design, v + 1, u, planar)
    return design


def _joined(design: Design, v: Vertex, u: Vertex, planar: bool) -> Design:
    """Toggle the edge. A new one pushes out those that it crosses, unless the graph need only stay planar."""
    a, b = sorted((v, u))
    if a == b or (a, b) in design.edges:
        return replace(design, edges=design.edges - {(a, b)})
    if planar:
        edges = design.edges | {(a, b)}
        return replace(design, edges=edges) if nx.is_planar(bare_graph(edits.adjacency(len(design.genes), edges))) else design
    clear = {(c, d) for c, d in design.edges if not (a < c < b < d or c < a < d < b)}
    return replace(design, edges=frozenset({*clear, (a, b)}))


class Best(NamedTuple):
    score: float
    design: Design
    failure: Failure  # the instance and its outcome, though the claim may well hold


@dataclass(frozen=True)
class Anneal:
    """One cooling run, from `start` or from nothing."""

    claim_id: str
    seed: str
    seconds: float
    max_vertices: int
    start: Design | None = None

    def run(self, begin: Begin) -> tuple[Best | None, int]:
        """The best design, and how many were tried."""
        random, started = Random(self.seed), time.monotonic()
        design = self.start or Design((_gene(random), _gene(random)), frozenset({(0, 1)}))
        best = current = self._judged(design, 0)
        heat = random.choice((0.05, 0.1, 0.2)) * (0.4 if self.start else 1)
        tried = 0
        while (elapsed := (time.monotonic() - started) / self.seconds) < 1:
            if tried % 100 == 0:
                begin(None)
            tried += 1
            changed = current.design if current else design
            for _ in range(random.choice((1, 1, 2, 3))):
                changed = _changed(changed, random, self.claim_id in _PLANAR, self.max_vertices)
            level = current.score if current else 0
            needed = level + heat * max(level, 1) / 4 * (1.02 - elapsed) * log(1 - random.random())
            if found := self._judged(changed, needed):
                current = found
                best = found if best is None or found.score > best.score else best
        return best, tried

    def _judged(self, design: Design, needed: float) -> Best | None:
        """None unless the claim's figure is at least `needed`."""
        case = Case(realised(design, self.claim_id), BUDGET, use_z3=False)
        if (ceiling := _CEILINGS.get(self.claim_id)) and ceiling(case) < needed:
            return None
        outcome = judge(find(self.claim_id), case)
        if outcome.at_least is None or outcome.verdict is Verdict.NOT_APPLICABLE or outcome.at_least < needed:
            return None
        return Best(float(outcome.at_least), design, Failure(self.claim_id, case.instance, outcome))


def _over_dual(case: Case, modified: bool) -> Fraction:
    parts = [part for part in case.outerplanar.parts if part.charging.dual_value]
    plans = ((part.modification if modified else part.charging).plan for part in parts)
    return max((Fraction(plan.cost, part.charging.dual_value) for plan, part in zip(plans, parts, strict=True)), default=Fraction(0))


_CEILINGS: dict[str, Callable[[Case], Fraction]] = {
    "lemma-10": lambda case: _over_dual(case, modified=False),
    "lemma-11": lambda case: _over_dual(case, modified=True),
}
"""Upper bounds on a claim's figure that need no oracle. They spare it for most of the designs that are rejected."""
