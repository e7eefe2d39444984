"""The gate: a fixed plan, for the paper and capdom itself, or for a user's lemmas."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from random import Random

from capdom.instance import Adjacency, Instance, Pins
from capdom.structure.plane import embed
from fuzz.engine.plan import Check, Plan, Stream
from fuzz.engine.search import Search
from fuzz.engine.sources import EveryGraph, Listed, Source
from fuzz.gate.checks import Proofs, Witnesses
from fuzz.gate.controls import Controls
from fuzz.instances import enumeration
from fuzz.instances.generation import Space
from fuzz.presets.options import InstanceOptions
from fuzz.presets.streams import fixed_stream, users_witnesses
from fuzz.targets.claims import ClaimsTarget
from fuzz.targets.rare_branches import BRANCHES
from invariants.catalogue import CLAIMS, CROSS_CHECKS, OWN, Catalogue
from invariants.core.claim import Claim, GateStage
from invariants.core.edits import bare
from invariants.paper.coq import driver
from invariants.paper.coq.extracted import instance_from
from invariants.paper.witness import all_witnesses

_DEEP_REPEATS = 10  # times the seeded work
_ALL_FACES_UP_TO = 7  # vertices


def gate_plan(
    catalogue: Catalogue = OWN, claim_ids: Sequence[str] = (), *, deep: bool = False, timeout: float | None = None
) -> Plan:
    """With no lemma and no id, the whole gate for the paper and for capdom itself."""
    is_whole = not claim_ids and not catalogue.lemmas
    claims = [*CLAIMS.values(), *CROSS_CHECKS.values()] if is_whole else catalogue.select(claim_ids)
    own, lemmas = [one for one in claims if not one.is_users], [one for one in claims if one.is_users]
    streams = _own_streams(own, deep)
    witnesses = users_witnesses(catalogue.folders) if lemmas else []
    repeats = _DEEP_REPEATS if deep else 1
    for lemma in lemmas:
        target, space = ClaimsTarget((lemma.id,), catalogue, timeout), InstanceOptions().for_a_claim(lemma)
        streams.append(fixed_stream(target, space, list(filter(space.admits, witnesses)), times=repeats))
    checks = [*[Controls()] * is_whole, *_checks(own, deep)]
    return Plan(streams, claims, checks, BRANCHES if is_whole else (), catalogue=catalogue)


def _is_plain(claim: Claim) -> bool:
    return claim.id in CLAIMS and not claim.printed


def _is_quick(claim: Claim) -> bool:
    needs_little = _is_plain(claim) and not claim.needs_oracle and GateStage.LARGE not in claim.testing.gate
    return needs_little or GateStage.MANY in claim.testing.gate


def _checks(claims: Sequence[Claim], deep: bool) -> list[Check]:
    """The proofs are in three groups, which take about as long as each other."""
    plain = tuple(claim.id for claim in claims if _is_plain(claim))
    proofs = [Proofs(group, 11 if deep else 9) for group in (plain[:4], plain[4:6], plain[6:]) if group]
    return [Witnesses(tuple(claim.id for claim in claims)), *proofs] if claims else []


def _own_streams(claims: Sequence[Claim], deep: bool) -> list[Stream]:
    """They take turns, so that a fault of any kind shows early."""

    def those(is_wanted: Callable[[Claim], object]) -> tuple[str, ...]:
        return tuple(claim.id for claim in claims if is_wanted(claim))

    def asking_for(stage: GateStage) -> tuple[str, ...]:
        return those(lambda claim: stage in claim.testing.gate)

    def seeded(space: Space, steps: int) -> Callable[[], Source]:
        return lambda: Search(space, f"gate/{space.terms}", steps * (_DEEP_REPEATS if deep else 1))

    everything = those(lambda claim: GateStage.SHIPPED not in claim.testing.gate)
    plain = those(lambda claim: _is_plain(claim) or {GateStage.MANY, GateStage.SOME} & set(claim.testing.gate))
    limits = those(lambda claim: claim.suits(limits=True, inseparable=False))
    inseparable, structural = asking_for(GateStage.INSEPARABLE), asking_for(GateStage.OUTERPLANAR)
    shipped = asking_for(GateStage.SHIPPED)  # not shrunk, since any other instance would need Coq
    set_covers = Space(values="weighted", min_vertices=5, max_vertices=9)  # the oracle has a search just for them
    large = Space(("outerplanar", "maximal-outerplanar", "maximal-outerplanar", "planar", "hub", "general"), "any", 30)
    very_large = Space(("maximal-outerplanar", "tree", "path", "fan"), "any", 200)
    table: list[tuple[tuple[str, ...], Callable[[], Source]]] = [
        (plain, lambda: Listed([one.instance for one in all_witnesses()])),
        (shipped, lambda: Listed(list(map(instance_from, driver.shipped())), "answered by Coq")),
        (everything, seeded(Space(max_vertices=9), 300)),
        (plain, seeded(Space(max_vertices=14), 1_200)),
        (those(_is_quick), seeded(large, 3_600)),
        (those(lambda claim: claim.id == "oracles-agree"), seeded(set_covers, 150)),
        (limits, seeded(Space(max_vertices=8, limits=True), 100)),
        (inseparable, seeded(Space(max_vertices=7, inseparable=True), 40)),
        (inseparable, seeded(Space(max_vertices=7, limits=True, inseparable=True), 40)),
        (asking_for(GateStage.LARGE), seeded(very_large, 20)),
        (structural, lambda: _every("outerplanar", enumeration.outerplanar_graphs, 10 if deep else 8, _every_anchor)),
        (structural, lambda: _every("circles", enumeration.circle_graphs, 8 if deep else 7, _as_it_stands)),
        (asking_for(GateStage.PLANAR), lambda: _every("planar", enumeration.planar_graphs, 9 if deep else 7, _faces)),
    ]
    anything = Space(limits=True)
    return [Stream(ClaimsTarget(ids), anything, [source()], shrinks=ids != shipped) for ids, source in table if ids]


def _every(
    stage: str, graphs_of: Callable[[int], Iterable[Adjacency]], up_to: int, pins_of: Callable[[Instance], list[Pins]]
) -> EveryGraph:
    sizes = range(1, up_to + 1)
    graphs = (bare(graph) for size in sizes for graph in graphs_of(size))
    pinned = [replace(graph, pins=pins) for graph in graphs for pins in pins_of(graph)]
    kind = f"connected {'planar' if stage == 'planar' else 'outerplanar'} graph"
    return EveryGraph(pinned, sizes, kind, Space(), f"gate/{stage}", stage)


def _as_it_stands(graph: Instance) -> list[Pins]:
    return [Pins(anchor=0, order=tuple(graph.vertices))]


def _every_anchor(graph: Instance) -> list[Pins]:
    return [Pins(anchor=v) for v in graph.vertices]


def _faces(graph: Instance) -> list[Pins]:
    """Each face of one embedding outside; or one of them, if the graph is large."""
    embedding = embed(graph)
    if embedding is None or not embedding.faces:
        return [Pins()]
    choices = [Pins(rotation=embedding.rotation, outer_face=tuple(v for v, _ in face)) for face in embedding.faces]
    return choices if len(graph.nodes) <= _ALL_FACES_UP_TO else [Random(str(graph.neighbours)).choice(choices)]
