"""A proof is about a model. These checks evaluate the models on real runs, where they must agree with the code."""

from collections.abc import Iterator, Sequence
from inspect import signature
from itertools import pairwise, product

from capdom.algorithms.charging_run import ChargingRun
from capdom.algorithms.outerplanar import Part
from capdom.algorithms.planar import oriented_neighbours
from capdom.algorithms.reduction import best_value_below, cheapest_that_fits
from capdom.instance import Quantity, Vertex
from capdom.prices import bill
from capdom.program import Program, loads
from capdom.structure.ladder import Ladder
from invariants.case import Case
from invariants.claim import claim
from invariants.claims.ladder import distances_within, sectors
from invariants.conditions import PLAIN, Row
from invariants.models import charging, choices
from invariants.models.chords import ChordModel
from invariants.models.ladder import End, LadderModel, SectorModel
from invariants.models.openings import opens_at
from invariants.outcome import Outcome
from invariants.preconditions import OUTERPLANAR, PLANAR, at_most

_PLACE = "the tie between the proofs and the code"
_SMALL = at_most(60, "the model is evaluated pair by pair")


def _tied(case: Case, rows: Iterator[Row]) -> Outcome:
    return case.require(rows, logic=PLAIN)


def _chosen(program: Program, v: Vertex, neighbourhood: Sequence[Vertex]) -> tuple[Vertex | None, Vertex | None]:
    fitting = cheapest_that_fits(program, v, neighbourhood)
    return fitting, best_value_below(program, neighbourhood, fitting)


def _ladder_model(case: Case, ladder: Ladder, anchor: Vertex) -> LadderModel:
    def j_or_k(v: Vertex, which: int) -> Vertex | None:
        return _chosen(case.program, v, case.instance.closed_neighbours(v))[which]

    def or_itself(v: Vertex, u: Vertex | None) -> Vertex:
        return v if u is None else u

    return LadderModel(
        PLAIN,
        anchor,
        edge=lambda u, v: u in case.instance.neighbours[v],
        position=ladder.position.__getitem__,
        depth=ladder.depth.__getitem__,
        parent=lambda v: min(ladder.parents(v), default=v),
        p=lambda v: or_itself(v, ladder.rightmost_parent(v)),
        q=lambda v: or_itself(v, ladder.rightmost_child(v)),
        j=lambda v: or_itself(v, j_or_k(v, 0)),
        k=lambda v: or_itself(v, j_or_k(v, 1)),
    )


def _axiom_rows(model: object, names: Sequence[str], component: Sequence[Vertex]) -> Iterator[Row]:
    for name in names:
        axiom = getattr(model, name)
        for vertices in product(component, repeat=len(signature(axiom).parameters)):
            yield axiom(*vertices), f"the axiom {name} is false at {{0}}", vertices


def _end(ladder: Ladder, sector: Sequence[Vertex], source: Vertex) -> End:
    distance = {v: steps for v, steps in distances_within(ladder, sector, source).items() if steps < len(sector)}
    return End(
        source,
        reaches=distance.__contains__,
        distance=lambda v: distance.get(v, -1),
        before=lambda v: next((u for u in ladder.neighbours[v] if distance.get(u) == distance.get(v, 0) - 1), v),
    )


@claim(
    "ladder-tie",
    place=_PLACE,
    statement="The axioms of both ladder encodings are true of the ladder that the code extracts, and they give the "
    "same layers and the same halves L_i and R_i.",
    given=(OUTERPLANAR, at_most(9, "an axiom ranges over four vertices")),
)
def ladder_tie(case: Case) -> Outcome:
    ladder = case.outerplanar.ladder

    def rows(component: Sequence[Vertex]) -> Iterator[Row]:
        model = _ladder_model(case, ladder, component[0])
        yield from _axiom_rows(model, model.AXIOMS, component)
        chords = ChordModel(PLAIN, len(component), lambda a, b: component[a] in ladder.neighbours[component[b]])
        yield chords.no_crossing(), "the chords cross", ()
        for a, v in enumerate(component):
            yield chords.layer[ladder.depth[v]][a], "the chord model puts {0} in another layer", (v,)
            sure = {*ladder.layer_neighbours(v), ladder.rightmost_parent(v), ladder.rightmost_child(v)}
            for b, u in enumerate(component):
                yield chords.always_keeps(a, b) == (u in sure), "the chord model differs on {0} keeping {1}", (v, u)
        for left, right in sectors(ladder):
            if left[0] in component:
                sector = sorted(left + right, key=ladder.position.__getitem__)
                halves = SectorModel(model, _end(ladder, sector, sector[0]), _end(ladder, sector, sector[-1]))
                yield from _axiom_rows(halves, halves.AXIOMS, component)
                ends = component.index(sector[0]), component.index(sector[-1])
                yield chords.is_sector(*ends), "the chord model has no sector at {0}", (sector[0],)
                in_left, _ = chords.halves(*ends)
                for v in sector:
                    same = halves.in_left(v) == in_left[component.index(v)] == (v in left)
                    yield same, "the models put {0} in another half", (v,)

    return _tied(case, (row for component in ladder.components for row in rows(component)))


def _choice_rows(program: Program, v: Vertex, neighbourhood: Sequence[Vertex]) -> Iterator[Row]:
    def server(u: Vertex | None) -> choices.Server:
        if u is None:
            return choices.Server(False, 0, 0, 0)
        return choices.Server(True, u, program.cost[u], program.capacity[u])

    j, k = map(server, _chosen(program, v, neighbourhood))
    demand = program.demand.get(v, 0)
    for u in neighbourhood:
        yield choices.j_is_first_to_fit(PLAIN, demand, j, server(u)), "j_v of {0} is wrong, given {1}", (v, u)
        yield choices.k_is_best_value(PLAIN, demand, j, k, server(u)), "k_v of {0} is wrong, given {1}", (v, u)


@claim(
    "reduction-tie",
    place=_PLACE,
    statement="p_v, q_v, j_v and k_v are as the proofs describe them, and H_i holds exactly the edges that they keep.",
    given=(OUTERPLANAR, _SMALL),
)
def reduction_tie(case: Case) -> Outcome:
    def rows() -> Iterator[Row]:
        ladder = case.outerplanar.ladder
        model = _ladder_model(case, ladder, 0)
        for residue, part in enumerate(case.outerplanar.parts):
            for v in case.instance.vertices:
                yield (v in part.whole.lists) == (ladder.depth[v] % 3 == residue), "{0} is in the wrong R_i", (v,)
            for v, neighbourhood in part.whole.lists.items():
                yield from _choice_rows(case.program, v, neighbourhood)
                for u in case.instance.neighbours[v]:
                    yield model.p_is_rightmost(v, u), "p_v of {0} is not its rightmost parent, given {1}", (v, u)
                    yield model.q_is_rightmost(v, u), "q_v of {0} is not its rightmost child, given {1}", (v, u)
                    yield model.keeps(v, u) == (u in part.reduced.lists[v]), "H_i is wrong on the edge {0}-{1}", (v, u)

    return _tied(case, rows())


@claim(
    "planar-tie",
    place=_PLACE,
    statement="In the planar algorithm, each vertex is a client once, and keeps j_v and k_v, chosen from all of N[v], "
    "and its out-neighbours. Every edge between levels is oriented, with out-degree at most 2.",
    given=(PLANAR, _SMALL),
)
def planar_tie(case: Case) -> Outcome:
    def rows() -> Iterator[Row]:
        out, level = oriented_neighbours(case.levels), case.levels.level
        for v in case.instance.vertices:
            holders = [part.reduced.lists[v] for part in case.planar.parts if v in part.reduced.lists]
            yield len(holders) == 1, "{0} must be a client in exactly one subproblem", (v,)
            yield len(out[v]) <= 2, "{0} has more than two out-neighbours", (v,)
            needed = {*_chosen(case.program, v, case.instance.closed_neighbours(v)), *out[v]} - {None}
            yield all(needed <= set(kept) for kept in holders), "{0} drops j_v, k_v or an out-neighbour", (v,)
        for v, u in case.instance.edges():
            yield (u in out[v]) + (v in out[u]) == (level[v] != level[u]), "{0}-{1} is wrongly oriented", (v, u)

    return _tied(case, rows())


def _state_rows(run: ChargingRun, u: Vertex, v: Vertex) -> Iterator[Row]:
    """Replay the run in the model, for server u and its client v."""
    program, clients = run.program, run.program.clients[u]
    state = charging.start(PLAIN, program.cost[u], program.capacity[u], sum(program.demand[one] for one in clients))
    for event in run.events:
        if not state.nearby:
            break
        state = charging.rise(PLAIN, state, event.time - state.time)
        yield charging.invariant(PLAIN, state), "the invariant fails at server {0} and client {1}", (u, v)
        if event.server == u:
            yield state.slack == 0, "server {0} opens before it is tight", (u,)
            yield event.heavy == (state.nearby > state.capacity), "server {0} opens as the wrong kind", (u,)
        if stopping := sum(program.demand[one] for one in event.stopped if one in clients):
            state = charging.stop(PLAIN, state, stopping, v in event.stopped)
    same = (state.y, state.z, state.g) == (run.y[v], run.z[u], run.g[u, v])
    yield same, "the model ends with another dual at server {0} and client {1}", (u, v)


def _loop_rows(run: ChargingRun) -> Iterator[Row]:
    """The order of openings, the fill of repair R, and the tally of the dearest units."""
    program = run.program
    stops = {v: number for number, event in enumerate(run.events) for v in event.stopped}
    unassigned: dict[Vertex, Quantity] = {}
    for number, event in enumerate(run.events):
        u = event.server
        if u is not None:
            yield opens_at(PLAIN, number, [(True, stops[v]) for v in program.clients[u]]), "{0} may not open", (u,)
        if u is None or event.heavy:
            unassigned |= {v: program.demand[v] for v in event.stopped}
            continue
        spare = program.capacity[u] - sum(program.demand[v] for v in event.stopped)
        for v in sorted(unassigned.keys() & program.clients[u], key=lambda v: (-run.y[v], v)):
            taken = charging.fill(PLAIN, spare, unassigned[v])
            yield run.plan.assignment.get((v, u), 0) == taken, "server {0} breaks repair R at client {1}", (u, v)
            spare, unassigned[v] = spare - taken, unassigned[v] - taken
    for u, clients in program.clients.items():
        capacity = program.capacity[u]
        tally = charging.Tally(capacity, 0, max(run.y.values()), 0)
        for v in sorted(clients, key=run.y.__getitem__, reverse=True):
            tally = charging.tally(PLAIN, capacity, tally, program.demand[v], run.y[v])
        paid = sum(program.demand[v] * max(0, run.y[v] - tally.z) for v in clients)
        yield (tally.total, tally.paid) == (bill(program, run.y, u), paid), "the tally at {0} is not its bill", (u,)


@claim(
    "charging-tie",
    place=_PLACE,
    statement="Replayed in the proofs' model, each run of greedy charging keeps the invariant, opens only tight "
    "servers, fills by repair R, and ends with the same (y, z, g).",
    given=(_SMALL,),
)
def charging_tie(case: Case) -> Outcome:
    def rows() -> Iterator[Row]:
        for run in (case.oriented.charging, *(run for _, run in case.charging_runs)):
            yield all(a.time <= b.time for a, b in pairwise(run.events)), "time runs backwards", ()
            for v, u in run.program.arcs():
                yield from _state_rows(run, u, v)
            yield from _loop_rows(run)

    return _tied(case, rows())


@claim(
    "modification-tie",
    place=_PLACE,
    statement="The modification closes only children whose load fits, buys nothing, and leaves no such move untried.",
    given=(OUTERPLANAR,),
)
def modification_tie(case: Case) -> Outcome:
    ladder = case.outerplanar.ladder

    def rows(part: Part) -> Iterator[Row]:
        program, plan = part.reduced.program, part.modification.plan
        closed = {move.closed for move in part.modification.moves}
        left = {u: count for u, count in part.charging.plan.copies.items() if u not in closed}
        yield plan.copies == left, "the modification changes more copies than those it closes", ()
        load = loads(plan.assignment)
        for v, servers in program.servers.items():
            for x, u in product(set(ladder.children(v)).intersection(servers), ladder.layer_neighbours(v)):
                if x in plan.copies and u in plan.copies and u in ladder.neighbours[x]:
                    too_much = load[u] + load[x] > program.capacity[u] * plan.copies[u]
                    yield too_much, "the load of {0} fits in {1}, but was not moved", (x, u)

    return _tied(case, (row for part in case.outerplanar.parts for row in rows(part)))


@claim(
    "oriented-tie",
    place=_PLACE,
    statement="In the oriented run, a client keeps itself and its out-neighbours; a d y <= m(v), with equality if it "
    "waits; and no heavy server takes a waiting client.",
)
def oriented_tie(case: Case) -> Outcome:
    def rows() -> Iterator[Row]:
        program, run = case.program, case.oriented
        waiting = {event.stopped[0] for event in run.charging.events if event.server is None}
        heavy = {event.server for event in run.charging.events if event.heavy}
        for v, servers in program.servers.items():
            kept = tuple(u for u in servers if u == v or u in run.out[v])
            yield run.charging.program.servers[v] == kept, "{0} keeps the wrong servers", (v,)
            alone = min(program.plan({(v, u): program.demand[v]}).cost for u in servers)
            paid = run.out_degree * program.demand[v] * run.charging.y[v]
            yield paid == alone if v in waiting else paid <= alone, "{0} does not stop at its ceiling", (v,)
        for v, u in run.charging.plan.assignment:
            yield not (v in waiting and u in heavy), "the heavy server {1} takes the waiting client {0}", (v, u)

    return _tied(case, rows())
