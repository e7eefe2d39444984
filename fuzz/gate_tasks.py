"""What the gate runs, as a fixed list of tasks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from random import Random
from typing import TypeAlias

from capdom.instance import Adjacency, Instance, Pins
from capdom.structure.plane import embed
from fuzz import enumeration
from fuzz.generation import Space
from fuzz.tally import Tally
from fuzz.targets import ClaimsTarget
from fuzz.tasks import Begin, Listed, Search
from invariants.case import Case
from invariants.catalogue import CLAIMS, CROSS_CHECKS, find
from invariants.claim import Evidence
from invariants.judging import judge
from invariants.outcome import Verdict
from invariants.witness import all_witnesses

PROVED = "proved"

_TIES = ("reduction-tie", "planar-tie", "modification-tie", "oriented-tie")
STRUCTURAL = ClaimsTarget(
    ("lemma-3", "lemma-4", "lemma-5", "theorem-6", "lemma-7", "lemma-9a", "lemma-9b", "reduction-tie")
)
PLANAR = ClaimsTarget(("theorem-13", "theorem-13-edges", "planar-tie", "dual-feasible", "charging"))
QUICK = ClaimsTarget((*(key for key, one in CLAIMS.items() if not one.needs_oracle and not one.printed), *_TIES))
PLAIN = ClaimsTarget((*(key for key, one in CLAIMS.items() if not one.printed), *_TIES, "engines-agree"))
EVERYTHING = ClaimsTarget((*CLAIMS, *CROSS_CHECKS))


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
            rows.append((attempt.obligation.claim, attempt.obligation.name, state))
        return rows


@dataclass(frozen=True)
class Exhaustive:
    """Some graphs of one size, with seeded values."""

    stage: str  # "outerplanar": every anchor; "planar": every outer face up to n = 7; "circles": as they stand
    graphs: tuple[Adjacency, ...]

    def run(self, begin: Begin) -> Tally:
        instances = tuple(one for graph in self.graphs for one in self._instances(graph))
        return Listed(PLANAR if self.stage == "planar" else STRUCTURAL, instances).run(begin)

    def _instances(self, graph: Adjacency) -> Iterator[Instance]:
        vertices, random = tuple(range(len(graph))), Random(str(graph))
        bare = Instance(vertices, (), (), (), graph)
        if self.stage == "circles":
            choices = [Pins(anchor=0, order=vertices)]
        elif self.stage == "outerplanar":
            choices = [Pins(anchor=v) for v in vertices]
        elif (embedding := embed(bare)) and embedding.faces:
            faces = (tuple(v for v, _ in face) for face in embedding.faces)
            choices = [Pins(rotation=embedding.rotation, outer_face=face) for face in faces]
            choices = choices if len(graph) <= 7 else [random.choice(choices)]
        else:
            choices = [Pins()]
        return (Space().fill(replace(bare, pins=pins), random) for pins in choices)


@dataclass(frozen=True)
class Seeded:
    search: Search
    stage: str = "seeded"

    def run(self, begin: Begin) -> Tally:
        return self.search.run(begin)[0]


GateTask: TypeAlias = Witnesses | Proofs | Exhaustive | Seeded


def gate_tasks(deep: bool = False) -> list[GateTask]:
    """The kinds are interleaved, so that a fault of any kind shows early. The proofs read no code, and come last."""
    repeats = 10 if deep else 1
    large = Space(("outerplanar", "maximal-outerplanar", "maximal-outerplanar", "planar", "hub", "general"), "any", 30)
    streams: list[list[GateTask]] = [
        _seeded("everything", EVERYTHING, Space(max_vertices=9), 12 * repeats, 25),
        _seeded("plain", PLAIN, Space(max_vertices=14), 12 * repeats, 100),
        _seeded("quick", QUICK, large, 12 * repeats, 300),
        _exhaustive(
            "outerplanar", [g for n in range(1, 11 if deep else 9) for g in enumeration.outerplanar_graphs(n)], 80
        ),
        _exhaustive("circles", [g for n in range(1, 9 if deep else 8) for g in enumeration.circle_graphs(n)], 800),
        _exhaustive("planar", [g for n in range(1, 10 if deep else 8) for g in enumeration.planar_graphs(n)], 50),
    ]
    proved = [key for key, claim in CLAIMS.items() if claim.evidence in (Evidence.PROVED, Evidence.STEPS)]
    groups = (proved[:4], proved[4:7], proved[7:])
    proofs = [Proofs(tuple(group), 11 if deep else 9) for group in groups]
    return [Witnesses(), *(task for tasks in zip_longest(*streams) for task in tasks if task), *proofs]


def _seeded(name: str, target: ClaimsTarget, space: Space, batches: int, count: int) -> list[GateTask]:
    return [Seeded(Search(target, space, f"gate/{name}/{batch}", count, mutant_share=0.4)) for batch in range(batches)]


def _exhaustive(stage: str, graphs: list[Adjacency], chunk: int) -> list[GateTask]:
    return [Exhaustive(stage, tuple(graphs[start : start + chunk])) for start in range(0, len(graphs), chunk)]
