"""An `Algorithm` on one instance: its functions, which speak of nodes, as stages that speak of vertices."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from capdom.conversion import to_networkx_with_fractions
from capdom.errors import InputError
from capdom.instance import Instance, Node, Pins, Quantity, Vertex
from capdom.paper.charging import greedy_charging
from capdom.paper.charging_literal import literal_charging
from capdom.paper.charging_run import ChargingRun
from capdom.paper.decomposition import Subproblem
from capdom.paper.modification import Modification, modify
from capdom.paper.reduction import best_value_below, cheapest_that_fits, kept_servers
from capdom.paper.stages import Stages
from capdom.paper.workbench.adversary import j_and_k, modified
from capdom.paper.workbench.algorithm import Algorithm, Graph, Servers
from capdom.paper.workbench.results import Choices
from capdom.program import Plan, Program
from capdom.program.prices import capacity_price
from capdom.quantity import parse_amount
from capdom.structure.circle import circle_of
from capdom.structure.ladder import Ladder
from capdom.structure.plane import embed


def choices_of(nodes: Sequence[Node], whole: Subproblem, ladder: Ladder, client: Vertex) -> Choices:
    fitting = cheapest_that_fits(whole.program, client, whole.lists[client])
    best_value = best_value_below(whole.program, whole.lists[client], fitting)
    j, k, p, q = (
        None if u is None else nodes[u]
        for u in (fitting, best_value, ladder.rightmost_parent(client), ladder.rightmost_child(client))
    )
    parents, beside, children = (
        tuple(nodes[u] for u in sorted(row, key=ladder.position.__getitem__))
        for row in (ladder.parents(client), ladder.layer_neighbours(client), ladder.children(client))
    )
    return Choices(nodes[client], parents, beside, children, j, k, p, q)


def _the_papers_seven(_graph: Graph, choices: Choices) -> Iterable[Node]:
    return choices.client, *choices.beside, choices.j, choices.k, choices.p, choices.q


class Variant:
    """Every stage breaks ties by input order. So a tie rule is applied by sorting `instance` into another order."""

    def __init__(self, algorithm: Algorithm, given: Instance) -> None:
        self._algorithm, self._given = algorithm, given
        self.instance = given
        if (key := algorithm.ties) is not None:
            self.instance = _reordered(given, sorted(given.vertices, key=lambda v: key(self._graph, given.nodes[v])))
        self.stages = Stages(algorithm.period, self._keep, self._modify)

    def charge(self, program: Program) -> ChargingRun:
        """A client that has kept no server with capacity stays unserved, at the price 0."""
        servable = program.restricted({v: servers for v, servers in program.servers.items() if servers})
        charging = self._algorithm.charging
        if callable(charging):
            run = self._as_a_run(servable, charging(self._graph, self._named(servable)))
        elif charging == "printed" or self._algorithm.adversary is not None:
            run = literal_charging(servable, d_star_as_printed=charging == "printed", pick=self._pick)
        else:
            run = greedy_charging(servable)
        return replace(run, program=program, y={v: run.y.get(v, 0) for v in program.demand})

    def _pick(self, tied: list[Vertex]) -> Vertex:
        if (breaks_it := self._algorithm.adversary) is None or len(tied) == 1:
            return min(tied)
        options = [self.instance.nodes[v] for v in tied]
        if (picked := breaks_it(list(options))) not in options:
            raise InputError(f"adversary gave {picked!r}, which is not one of {options}")
        return self.instance.index[picked]

    @cached_property
    def _graph(self) -> Graph:
        """Frozen, since all the calls of one run share it."""
        import networkx as nx

        graph: Graph = nx.freeze(to_networkx_with_fractions(self._given))
        return graph

    def _keep(self, whole: Subproblem, ladder: Ladder, client: Vertex) -> set[Vertex]:
        if self._algorithm.kept is None and self._algorithm.adversary is None:
            return kept_servers(whole, ladder, client)
        nodes = self.instance.nodes
        choices = choices_of(nodes, whole, ladder, client)
        if self._algorithm.adversary is not None:
            others = () if self._algorithm.kept else _the_papers_seven(self._graph, replace(choices, j=None, k=None))
            anyway = {self.instance.index[node] for node in others if node is not None}
            j, k = j_and_k(whole.program, client, whole.lists[client], anyway, self._pick)
            choices = replace(choices, j=None if j is None else nodes[j], k=None if k is None else nodes[k])
        chosen = (self._algorithm.kept or _the_papers_seven)(self._graph, choices)
        if not isinstance(chosen, Iterable) or isinstance(chosen, str):
            raise InputError(f"kept must return a collection of nodes, not {chosen!r}")
        kept = {self._vertex(node, "kept") for node in chosen if node is not None}
        for u in kept.difference(whole.lists[client]):
            raise InputError(f"kept gave {self.instance.name(u)}, which is not next to {self.instance.name(client)}")
        return kept

    def _modify(self, reduced: Subproblem, ladder: Ladder, plan: Plan) -> Modification:
        modification, nodes = self._algorithm.modification, self.instance.nodes
        if modification is None:
            return Modification(plan, ())
        if modification == "repaired" and self._algorithm.adversary is not None:
            return modified(reduced, ladder, plan, self._pick)
        if not callable(modification):
            return modify(reduced, ladder, plan, only_at_degree_seven=modification == "printed")
        flows = {(nodes[v], nodes[u]): Fraction(amount) for (v, u), amount in plan.assignment.items()}
        layer = dict(zip(nodes, ladder.depth, strict=True))
        changed = modification(self._graph, self._named(reduced.program), layer, flows)
        return Modification(self._plan(reduced.program, changed, "modification"), ())

    def _named(self, program: Program) -> Servers:
        nodes = self.instance.nodes
        return {nodes[v]: tuple(nodes[u] for u in servers) for v, servers in program.servers.items()}

    def _as_a_run(self, program: Program, answer: Any) -> ChargingRun:
        if not (isinstance(answer, tuple) and len(answer) == 2 and isinstance(answer[1], Mapping)):
            raise InputError("charging must return two dicts: the assignment, and the prices")
        flows, prices = answer
        given = {self._vertex(node, "charging"): _amount(price, "charging") for node, price in prices.items()}
        y = {v: given.get(v, 0) for v in program.demand}
        z = {
            u: capacity_price(((y[v], program.demand[v]) for v in clients), program.capacity[u])
            for u, clients in program.clients.items()
        }
        return ChargingRun(program, self._plan(program, flows, "charging"), y, z, ())

    def _plan(self, program: Program, flows: object, stage: str) -> Plan:
        if not isinstance(flows, Mapping) or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in flows):
            raise InputError(f"{stage} must give an assignment: a dict from (client, server) to an amount")
        assignment = {}
        for (client, server), value in flows.items():
            if amount := _amount(value, stage):
                v, u = self._vertex(client, stage), self._vertex(server, stage)
                if u not in program.servers.get(v, ()):
                    raise InputError(f"{stage} sends demand from {client!r} to {server!r}, which H_i does not allow")
                assignment[v, u] = amount
        return program.plan(assignment)

    def _vertex(self, node: object, stage: str) -> Vertex:
        try:
            return self.instance.index[node]
        except (KeyError, TypeError):
            raise InputError(f"{stage} gave {node!r}, which is no node of the graph") from None


def _amount(value: object, stage: str) -> Quantity:
    if isinstance(value, float) and not value.is_integer():
        raise InputError(f"{stage} gave the float {value!r}; use Fractions, since the claims are checked exactly")
    try:
        return parse_amount(value)
    except ValueError as error:
        raise InputError(f"{stage}: {error}") from None


def _reordered(instance: Instance, order: Sequence[Vertex]) -> Instance:
    """The same nodes in another input order. The circle and the embedding are pinned, so that they stay."""
    place = {v: number for number, v in enumerate(order)}

    def renamed(vertices: Iterable[Vertex]) -> tuple[Vertex, ...]:
        return tuple(place[v] for v in vertices)

    anchor, circle, embedding = instance.pins.anchor, circle_of(instance), embed(instance)
    pins = Pins(None if anchor is None else place[anchor], None if circle is None else renamed(circle))
    if embedding is not None and len(embedding.outer_faces) == 1:
        rotation = tuple(renamed(embedding.rotation[v]) for v in order)
        pins = replace(pins, rotation=rotation, outer_face=renamed(v for v, _ in embedding.outer_faces[0]))
    return Instance(
        nodes=tuple(instance.nodes[v] for v in order),
        cost=tuple(instance.cost[v] for v in order),
        capacity=tuple(instance.capacity[v] for v in order),
        demand=tuple(instance.demand[v] for v in order),
        neighbours=tuple(tuple(sorted(renamed(instance.neighbours[v]))) for v in order),
        pins=pins,
    )
