"""What the gate runs, as a fixed list of tasks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from random import Random
from typing import TypeAlias

from capdom.instance import Adjacency, Instance, Pins
from capdom.structure.plane import embed
from fuzz.instances import enumeration
from fuzz.instances.generation import Space
from fuzz.running.tally import Tally
from fuzz.running.targets import ClaimsTarget
from fuzz.running.tasks import Begin, Listed, Search
from invariants.case import Case
from invariants.catalogue import CLAIMS, CROSS_CHECKS, find
from invariants.coq import driver
from invariants.coq.extracted import instance_from
from invariants.judging import judge
from invariants.outcome import Verdict
from invariants.witness import all_witnesses

PROVED = "proved"

_TIES = ("reduction-tie", "planar-tie", "modification-tie", "oriented-tie")
STRUCTURAL = ClaimsTarget(
    ("lemma-3", "lemma-4", "lemma-5", "theorem-6", "lemma-7", "lemma-9a", "lemma-9b", "reduction-tie")
)
PLANAR = ClaimsTarget(("theorem-13", "theorem-13-edges", "planar-tie", "dual-feasible", "charging"))
_NO_ORACLE = [key for key, one in CLAIMS.items() if not one.needs_oracle and not one.printed]
COUNTED = ClaimsTarget(("theorem-12-time",))  # a step count says little on small graphs, so it has larger ones
QUICK = ClaimsTarget((*(key for key in _NO_ORACLE if key not in COUNTED.claim_ids), *_TIES))
PLAIN = ClaimsTarget((*(key for key, one in CLAIMS.items() if not one.printed), *_TIES, "engines-agree"))
COQ_TIE = ClaimsTarget(("coq-tie",))  # only where the answers are shipped, since a machine may have no Coq
EVERYTHING = ClaimsTarget(tuple(key for key in (*CLAIMS, *CROSS_CHECKS) if key not in COQ_TIE.claim_ids))
LIMITS = ClaimsTarget(tuple(key for key, one in CROSS_CHECKS.items() if one.takes_limits))


@dataclass(frozen=True)
class Witnesses:
    stage: str = "witnesses"

    def run(self, begin: Begin) -> tuple[list[tuple[str, str]], Tally]:
        """Each witness's claim, with a complaint unless it still shows what it should; and the plain claims on them."""
        rows = []
        for witness in all_witnesses():
            if not begin(witness.instance):
                continue
            claim, name = find(witness.claim), witness.path.name
            try:
                outcome = judge(claim, Case(witness.instance))
            except Exception as error:
                rows.append((claim.id, f"the witness {name} raises {error!r}"))
                continue
            if outcome.verdict is not (Verdict.VIOLATED if claim.printed else Verdict.HOLDS):
                rows.append((claim.id, f"on its witness {name}, the verdict is now '{outcome.verdict}'"))
            elif witness.reaches is not None and (outcome.at_least or 0) < witness.reaches:
                rows.append((claim.id, f"the witness {name} no longer reaches {witness.reaches}"))
            else:
                rows.append((claim.id, ""))
        tally = Listed(PLAIN, tuple(one.instance for one in all_witnesses())).run(begin)
        tally.branches.clear()  # the generators must reach each branch by themselves
        return rows, tally


@dataclass(frozen=True)
class ShippedAnswers:
    stage: str = "answered by Coq"

    def run(self, begin: Begin) -> Tally:
        return Listed(COQ_TIE, tuple(map(instance_from, driver.shipped()))).run(begin)


@dataclass(frozen=True)
class Proofs:
    claim_ids: tuple[str, ...]
    size: int
    stage: str = "proofs"

    def run(self, begin: Begin) -> list[tuple[str, str, str]]:
        """Each obligation's claim, name and state."""
        from invariants.proofs import listing, prover

        rows = []
        begin(None)
        for attempt in prover.prove(listing.needed_for(self.claim_ids, listing.all_obligations(self.size))):
            begin(None)
            wrong = f"{attempt.result}, and its false twin is {attempt.twin_result}"
            state = PROVED if attempt.sound else wrong if attempt.wrong else "undecided"
            one = attempt.obligation
            rows.append((one.claim, one.name, state))
        return rows


def as_it_stands(graph: Instance, _: Random) -> list[Pins]:
    return [Pins(anchor=0, order=tuple(graph.vertices))]


def every_anchor(graph: Instance, _: Random) -> list[Pins]:
    return [Pins(anchor=v) for v in graph.vertices]


def outer_faces(graph: Instance, random: Random) -> list[Pins]:
    """Each face of one embedding up to n = 7, and one of them above that."""
    embedding = embed(graph)
    if embedding is None or not embedding.faces:
        return [Pins()]
    choices = [Pins(rotation=embedding.rotation, outer_face=tuple(v for v, _ in face)) for face in embedding.faces]
    return choices if len(graph.nodes) <= 7 else [random.choice(choices)]


@dataclass(frozen=True)
class Exhaustive:
    """Some graphs, each with every one of its `pins`, and with seeded values."""

    stage: str
    target: ClaimsTarget
    pins: Callable[[Instance, Random], list[Pins]]
    graphs: tuple[Adjacency, ...] = ()

    def run(self, begin: Begin) -> Tally:
        return Listed(self.target, tuple(one for graph in self.graphs for one in self._instances(graph))).run(begin)

    def over(self, graphs_of: Callable[[int], Iterable[Adjacency]], up_to: int, chunk: int) -> "list[GateTask]":
        graphs = [graph for size in range(1, up_to + 1) for graph in graphs_of(size)]
        return [replace(self, graphs=tuple(graphs[start : start + chunk])) for start in range(0, len(graphs), chunk)]

    def _instances(self, graph: Adjacency) -> Iterator[Instance]:
        bare, random = Instance(tuple(range(len(graph))), (), (), (), graph), Random(str(graph))
        return (Space().fill(replace(bare, pins=pins), random) for pins in self.pins(bare, random))


@dataclass(frozen=True)
class Seeded:
    search: Search
    stage: str = "seeded"

    def run(self, begin: Begin) -> Tally:
        return self.search.run(begin)[0]


GateTask: TypeAlias = Witnesses | ShippedAnswers | Proofs | Exhaustive | Seeded


def gate_tasks(deep: bool = False) -> list[GateTask]:
    """The kinds are interleaved, so that a fault of any kind shows early. The proofs read no code, and come last."""
    repeats = 10 if deep else 1
    large = Space(("outerplanar", "maximal-outerplanar", "maximal-outerplanar", "planar", "hub", "general"), "any", 30)
    streams: list[list[GateTask]] = [
        _seeded("everything", EVERYTHING, Space(max_vertices=9), 12 * repeats, 25),
        _seeded("plain", PLAIN, Space(max_vertices=14), 12 * repeats, 100),
        _seeded("quick", QUICK, large, 12 * repeats, 300),
        _seeded("limits", LIMITS, Space(max_vertices=8, limits=True), 4 * repeats, 25),
        _seeded("counted", COUNTED, Space(("maximal-outerplanar", "tree", "path", "fan"), "any", 200), repeats, 20),
        Exhaustive("outerplanar", STRUCTURAL, every_anchor).over(enumeration.outerplanar_graphs, 10 if deep else 8, 80),
        Exhaustive("circles", STRUCTURAL, as_it_stands).over(enumeration.circle_graphs, 8 if deep else 7, 800),
        Exhaustive("planar", PLANAR, outer_faces).over(enumeration.planar_graphs, 9 if deep else 7, 50),
    ]
    proved = [key for key, claim in CLAIMS.items() if not claim.printed]
    groups = (proved[:4], proved[4:6], proved[6:])
    proofs = [Proofs(tuple(group), 11 if deep else 9) for group in groups]
    return [
        Witnesses(),
        ShippedAnswers(),
        *(task for tasks in zip_longest(*streams) for task in tasks if task),
        *proofs,
    ]


def _seeded(name: str, target: ClaimsTarget, space: Space, batches: int, count: int) -> list[GateTask]:
    return [Seeded(Search(target, space, f"gate/{name}/{batch}", count, mutant_share=0.4)) for batch in range(batches)]
