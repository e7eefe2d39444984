"""How tight is a bound? Annealing over designs in which each cost is derived from the order in which servers open.

Random costs rarely make many servers tight at once, and that is what a bad ratio needs. So a design fixes the graph,
picks demands and capacities from a few values, and gives each server a turn. Servers open at almost equal times, in
turn, and each cost is whatever makes its server tight just then. The real claim then judges the instance.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log
from random import Random
from typing import NamedTuple

import networkx as nx

from capdom.algorithms.charging import greedy_charging
from capdom.algorithms.charging_literal import literal_charging
from capdom.algorithms.decomposition import decompose, every_third_layer, subproblem
from capdom.algorithms.modification import modify
from capdom.algorithms.reduction import reduce
from capdom.instance import Instance, Pins, Vertex
from capdom.prices import bill
from capdom.program import Program, program_of
from capdom.structure import bare_graph
from capdom.structure.ladder import extract_ladder
from capdom.structure.orientation import least_orientation
from fuzz.tally import Failure
from fuzz.targets import BUDGET
from fuzz.tasks import Begin
from invariants import edits
from invariants.case import Case
from invariants.catalogue import find
from invariants.judging import judge

D = 10_000
"""A large demand; 1 is a tiny one."""

_FIRST_TIME = 10_000  # the servers open at this time, the next, and so on
_PLANAR = ("theorem-13", "theorem-13-edges", "theorem-13-edges:printed")


class Gene(NamedTuple):
    demand: int
    capacity: int
    turn: float
    cost: int | None  # None: derived


class Style(NamedTuple):
    """The values that one cooling run draws from. A narrow style finds what a wide one would keep spoiling."""

    demands: tuple[int, ...]
    capacities: tuple[int, ...]
    costs: tuple[int | None, ...]

    def gene(self, random: Random) -> Gene:
        return Gene(
            random.choice(self.demands), random.choice(self.capacities), random.random(), random.choice(self.costs)
        )


_LARGE = (D, D + 1)
_NARROW = Style((0, 1, 1, 1, 1, 1), (D, D, 2 * D), (None,))
_SPARING = Style((0, 1, 1, 1, 1, 1, 1, D, D + 1), (D, D, 2 * D, 20 * D), (None,) * 12 + (D * _FIRST_TIME,))
_WIDE = Style(
    (0, 0, 1, 1, 1, D - 1, D, D + 1, 2 * D),
    (0, 1, 3, D - 1, D, D, 2 * D, 2 * D, 20 * D),
    (None,) * 8 + (0, 3 * _FIRST_TIME, D * _FIRST_TIME // 2, D * _FIRST_TIME, 2 * D * _FIRST_TIME),
)
_CHARGING = ("lemma-10", "lemma-11", "lemma-11:printed")


@dataclass(frozen=True)
class Design:
    """The vertices stand on a circle in the order of `genes`, and the first is the anchor."""

    genes: tuple[Gene, ...]
    edges: frozenset[tuple[Vertex, Vertex]]
    thrifty: bool = True  # see `_tight_costs`

    def reordered(self, order: Sequence[Vertex]) -> "Design":
        place = {v: number for number, v in enumerate(order)}
        edges = (sorted((place[v], place[u])) for v, u in self.edges if v in place and u in place)
        return replace(self, genes=tuple(self.genes[v] for v in order), edges=frozenset((v, u) for v, u in edges))


def realised(design: Design, claim_id: str) -> Instance:
    genes, vertices = design.genes, tuple(range(len(design.genes)))
    neighbours = edits.adjacency(len(genes), design.edges)
    pins = Pins() if claim_id in _PLANAR else Pins(anchor=0, order=vertices)
    capacity = tuple(gene.capacity for gene in genes)
    instance = Instance(vertices, (0,) * len(genes), capacity, tuple(gene.demand for gene in genes), neighbours, pins)
    idle = set(edits.unservable(instance))
    ladder = extract_ladder(neighbours, vertices)
    if claim_id in _CHARGING:  # only the layer class of the largest demand has any
        busiest = ladder.depth[max(vertices, key=instance.demand.__getitem__)]
        idle.update(v for v in vertices if (ladder.depth[v] - busiest) % 3)
    instance = replace(instance, demand=tuple(0 if v in idle else genes[v].demand for v in vertices))

    program = program_of(instance)
    if claim_id == "oriented-ratio":
        out = least_orientation(neighbours)
        programs = [program.restricted({v: tuple(sorted((v, *out[v]))) for v in vertices})]
    else:
        programs = [whole.program for whole in decompose(instance, program, ladder)]
    derived = [_tight_costs(one, genes, design.thrifty) for one in programs]
    costs = (max(one.get(u, 1) for one in derived) if gene.cost is None else gene.cost for u, gene in enumerate(genes))
    return replace(instance, cost=tuple(costs))


def _tight_costs(program: Program, genes: Sequence[Gene], thrifty: bool) -> dict[Vertex, int]:
    """A server whose clients have all stopped before its turn gets the least cost at which it stays closed.

    In a `thrifty` order the dearest servers go first, and of those the one that stops fewest clients, since that
    leaves a client for as many others as possible.
    """
    prices = dict.fromkeys(program.demand, 0)
    dear = {u: thrifty and any(program.demand[v] > 1 for v in row) for u, row in program.clients.items()}
    waiting = sorted(program.clients, key=lambda u: (not dear[u], genes[u].turn))
    costs = {}
    for moment in range(_FIRST_TIME, _FIRST_TIME + len(waiting)):
        rivals = [u for u in waiting if dear[u]] or waiting[:1]
        u = min(rivals, key=lambda u: sum(not prices[v] for v in program.clients[u]))
        waiting.remove(u)
        rising = [v for v in program.clients[u] if not prices[v]]
        prices |= dict.fromkeys(rising, moment)
        costs[u] = int(bill(program, prices, u)) + (not rising)
    return costs


def _changed(design: Design, style: Style, random: Random, planar: bool, max_vertices: int) -> Design:
    size, kind = len(design.genes), random.random()
    v = random.randrange(size)
    if kind < 0.03 and size + 2 <= max_vertices and not planar:  # a new anchor, above the two halves of the old one
        halves = _split(design, 0, style.gene(random), random)
        raised = replace(
            halves, genes=(*halves.genes, style.gene(random)), edges=halves.edges | {(0, size + 1), (1, size + 1)}
        )
        return raised.reordered([size + 1, *range(1, size + 1), 0])
    if kind < 0.1 and size < max_vertices and not planar:
        return _split(design, v, style.gene(random), random)
    if kind < 0.4:
        field = random.choice(("demand", "capacity", "turn", "turn", "cost"))
        fresh = style.gene(random)
        if style is _NARROW and design.genes[v].demand > 1:
            fresh = fresh._replace(demand=random.choice(_LARGE))
        gene = design.genes[v]._replace(**{field: getattr(fresh, field)})
        return replace(design, genes=(*design.genes[:v], gene, *design.genes[v + 1 :]))
    if kind < 0.43:
        return design.reordered([*range(v, size), *range(v)])
    if kind < 0.55 or (kind >= 0.7 and size >= max_vertices):
        return (
            design.reordered([u for u in range(size) if u != v])
            if size > 2 and not (style is _NARROW and design.genes[v].demand > 1)
            else design
        )
    if kind < 0.7:
        return _joined(design, v, random.randrange(size), planar)
    # A new vertex, which takes its turn late, next to v on the circle.
    gene = style.gene(random)._replace(turn=random.random() ** 0.5, cost=None)
    design = replace(design, genes=(*design.genes, gene)).reordered([*range(v + 1), size, *range(v + 1, size)])
    after = (v + 2) % (size + 1)
    near = [v, after, *(a + b - end for a, b in sorted(design.edges) for end in (v, after) if end in (a, b))]
    for u in {random.choice(near) for _ in range(random.choice((1, 2, 2, 3)))}:
        design = _joined(design, v + 1, u, planar)
    return design


def _split(design: Design, v: Vertex, gene: Gene, random: Random) -> Design:
    """A new vertex after v takes over v's nearer edges, and shares the last of them."""
    size = len(design.genes)
    around = sorted((a + b - v for a, b in design.edges if v in (a, b)), key=lambda u: (u - v) % size)
    taken = around[: random.randint(0, len(around))]
    edges = design.edges - {(min(v, u), max(v, u)) for u in taken[:-1]} | {(u, size) for u in (v, *taken)}
    return replace(design, genes=(*design.genes, gene), edges=edges).reordered(
        [*range(v + 1), size, *range(v + 1, size)]
    )


def _joined(design: Design, v: Vertex, u: Vertex, planar: bool) -> Design:
    """Toggle the edge. A new one pushes out those that it crosses, unless the graph need only stay planar."""
    a, b = sorted((v, u))
    if a == b or (a, b) in design.edges:
        return replace(design, edges=design.edges - {(a, b)})
    if planar:
        edges = design.edges | {(a, b)}
        return (
            replace(design, edges=edges)
            if nx.is_planar(bare_graph(edits.adjacency(len(design.genes), edges)))
            else design
        )
    clear = {(c, d) for c, d in design.edges if not (a < c < b < d or c < a < d < b)}
    return replace(design, edges=frozenset({*clear, (a, b)}))


class Best(NamedTuple):
    design: Design
    failure: Failure  # the instance and its outcome, though the claim may well hold
    tried: int


@dataclass(frozen=True)
class Anneal:
    """One cooling run, from `start` or from nothing."""

    claim_id: str
    seed: str
    seconds: float
    max_vertices: int
    start: Design | None = None

    def run(self, begin: Begin) -> Best:
        random = Random(self.seed)
        style = _NARROW if self.claim_id in _CHARGING else random.choice((_SPARING, _WIDE))
        genes = style.gene(random), style.gene(random)._replace(demand=D)
        design = self.start or Design(genes, frozenset({(0, 1)}), thrifty=style is not _WIDE)
        design = design.reordered(range(min(len(design.genes), self.max_vertices)))
        # Charging is first driven up against its own prices, which is quick and has no cliffs; then against OPT_f.
        if self.claim_id in _CHARGING:
            stages = [(self._against_prices, 0.8, random.choice((0.2, 0.4))), (self._figure, 0.2, 0.1)]
        else:
            stages = [(self._figure, 1, random.choice((0.05, 0.1, 0.2, 0.4)))]
        tried = 0
        for score, share, heat in stages:
            started = time.monotonic()
            level = record = score(design)
            current = design
            while (elapsed := (time.monotonic() - started) / (share * self.seconds)) < 1:
                if tried % 100 == 0:
                    begin(None)
                tried += 1
                changed = current
                for _ in range(random.choice((1, 1, 2, 3))):
                    changed = _changed(changed, style, random, self.claim_id in _PLANAR, self.max_vertices)
                if (reached := score(changed)) >= level + heat * (1.1 - elapsed) * log(1 - random.random()):
                    current, level = changed, reached
                    if level > record:
                        design, record = current, level
        return Best(design, self._judged(design), tried)

    def _judged(self, design: Design) -> Failure:
        case = Case(realised(design, self.claim_id), BUDGET, use_z3=False)
        return Failure(self.claim_id, case.instance, judge(find(self.claim_id), case))

    def _figure(self, design: Design) -> float:
        return float(self._judged(design).outcome.at_least or 0)

    def _against_prices(self, design: Design) -> float:
        """cost / sum d y, with a reward for each server that could charge the large client, and a fine for size.

        Of two servers with the same clients only one can open, so they count once.
        """
        instance = realised(design, self.claim_id)
        ladder = extract_ladder(instance.neighbours, instance.vertices)
        large = max(instance.vertices, key=instance.demand.__getitem__)
        members = every_third_layer(ladder, ladder.depth[large] % 3)
        reduced = reduce(subproblem("G", instance, program_of(instance), members), ladder)
        printed = self.claim_id.endswith(":printed")
        run = literal_charging(reduced.program, d_star_as_printed=True) if printed else greedy_charging(reduced.program)
        plan = (
            run.plan
            if self.claim_id == "lemma-10"
            else modify(reduced, ladder, run.plan, only_at_degree_seven=printed).plan
        )
        chargers = {tuple(reduced.program.clients.get(u, ())) for u in reduced.lists[large]}
        return float(plan.cost / (run.dual_value or 1)) + 0.5 * len(chargers) - 0.04 * len(design.genes)
