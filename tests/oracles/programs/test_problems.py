"""Each ready problem against a brute force from its definition, and all the optima of a graph."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from math import ceil, inf
from random import Random

import networkx as nx
import pytest

import capdom
import oracles
from fuzz import SolverFailure, check_solver, find_worst
from invariants.cross_checks.programs import as_the_paper_prints_it
from oracles import problems
from tests.support import seeded

COSTS = (0, 1, 1, 2, 3, Fraction(1, 3), Fraction(7, 2), 10**18, 10**18 + 1)


def graphs():
    """Every graph of up to 6 vertices, with no costs and with seeded ones."""
    random = Random(0)
    for graph in (one for one in nx.graph_atlas_g() if 0 < len(one) <= 6):
        yield graph
        priced = graph.copy()
        nx.set_node_attributes(priced, {v: random.choice(COSTS) for v in graph}, "cost")
        nx.set_node_attributes(
            priced, {v: random.choice((0, 1, 1, 2, 2, Fraction(3, 2), inf)) for v in graph}, "capacity"
        )
        yield priced


def seen_from(graph, v, chosen):
    return len(chosen & set(graph[v]))


def is_independent(graph, chosen):
    return not graph.subgraph(chosen).edges


SETS = {
    "total": (problems.total_domination, lambda g, s: all(seen_from(g, v, s) for v in g)),
    "independent": (problems.independent_domination, lambda g, s: nx.is_dominating_set(g, s) and is_independent(g, s)),
    "connected": (
        problems.connected_domination,
        lambda g, s: nx.is_dominating_set(g, s) and nx.is_connected(g.subgraph(s)),
    ),
    "2": (partial(problems.k_domination, k=2), lambda g, s: all(v in s or seen_from(g, v, s) >= 2 for v in g)),
    "2-tuple": (
        partial(problems.k_tuple_domination, k=2),
        lambda g, s: all((v in s) + seen_from(g, v, s) >= 2 for v in g),
    ),
    "distance": (
        partial(problems.distance_domination, radius=2),
        lambda g, s: all(v in s or any(u in s or seen_from(g, u, s) for u in g[v]) for v in g),
    ),
    "vertex cover": (problems.vertex_cover, lambda g, s: all(u in s or v in s for u, v in g.edges)),
    "independent set": (problems.independent_set, is_independent),
    "set cover": (
        lambda g: problems.set_cover({v: [v, *g[v]] for v in g}, dict(g.nodes(data="cost", default=1))),
        nx.is_dominating_set,
    ),
}


def price(graph, copies):
    return sum(graph.nodes[v].get("cost", 1) * count for v, count in copies.items())


def require_agreement(graph, program, solutions, best=min):
    if not solutions:
        with pytest.raises(capdom.InfeasibleError):
            oracles.exact(program)
        return
    answer = oracles.exact(program)
    assert answer.cost == best(price(graph, one) for one in solutions) == price(graph, answer.copies)
    assert any(all(answer.copies[v] >= count if best is min else True for v, count in one.items()) for one in solutions)
    assert best(oracles.lp(program).value, answer.cost) == oracles.lp(program).value


def labellings(graph, values):
    return (dict(zip(graph, row, strict=True)) for row in product(values, repeat=len(graph)))


@pytest.mark.parametrize("name", SETS)
def test_a_problem_about_sets(name):
    problem, is_a_solution = SETS[name]
    for graph in graphs():
        solutions = [one for one in labellings(graph, (0, 1)) if is_a_solution(graph, {v for v in one if one[v]})]
        require_agreement(graph, problem(graph), solutions, max if name == "independent set" else min)
        assert not solutions or oracles.exact(problem(graph)).copies in solutions


def test_roman_domination():
    for graph in graphs():
        solutions = [f for f in labellings(graph, (0, 1, 2)) if all(f[v] or 2 in map(f.get, graph[v]) for v in graph)]
        require_agreement(graph, problems.roman_domination(graph), solutions)


def test_capacitated_vertex_cover():
    for graph in graphs():
        loads = {(0,) * len(graph)}
        for edge in graph.edges:
            loads = {(*load[:v], load[v] + 1, *load[v + 1 :]) for load in loads for v in edge}
        capacities = [capacity for _, capacity in graph.nodes(data="capacity", default=inf)]
        vectors = {
            tuple(
                count and max(1, ceil(count / Fraction(min(c, 9)))) for count, c in zip(load, capacities, strict=True)
            )
            for load in loads
            if all(c or not count for count, c in zip(load, capacities, strict=True))
        }
        require_agreement(graph, problems.capacitated_vertex_cover(graph), [dict(enumerate(one)) for one in vectors])


def small_instances():
    random = Random(0)
    for instance in seeded(40, max_vertices=4):
        cost, capacity, demand = (
            tuple(random.choices(values, k=len(instance.nodes))) for values in ((1, 1, 2), (1, 2, None), (0, 1, 2))
        )
        yield replace(instance, cost=cost, capacity=capacity, demand=demand, inseparable=random.random() < 0.3)


def test_the_optima_of_a_graph():
    for instance in small_instances():
        cost, vectors = oracles.exact(instance).cost, product(range(9), repeat=len(instance.nodes))
        cheap = (one for one in vectors if sum(map(int.__mul__, instance.cost, one)) == cost)
        plans = ({node: count for node, count in zip(instance.nodes, one, strict=True) if count} for one in cheap)
        found = oracles.optima(instance)
        assert [one.copies for one in found] == [copies for copies in plans if capdom.verify(instance, copies)]
        assert all(capdom.verify(instance, one) for one in found)


def test_the_optimal_face_of_a_graph_is_that_of_its_program_with_flows():
    random = Random(0)
    for instance in small_instances():
        vertices, value = oracles.lp_optima(instance), oracles.lp(instance).value
        for _ in range(3):
            program, direction = as_the_paper_prints_it(instance), [random.randint(-9, 9) for _ in instance.nodes]
            program.require(program.objective == value)
            program.minimise(sum(factor * x for factor, x in zip(direction, program["x"].values(), strict=True)))
            along = (sum(map(Fraction.__mul__, one.copies.values(), direction)) for one in vertices)
            assert oracles.lp(program).value == min(along)


def matched(graph):
    return {v for edge in nx.maximal_matching(graph) for v in edge}


def legions(graph):
    return dict.fromkeys(graph, 1)


@pytest.mark.parametrize(
    ("solver", "problem", "ratio", "kind"),
    [
        (matched, problems.vertex_cover, 2, None),
        (matched, problems.vertex_cover, 1.9, "solver-ratio"),
        (matched, problems.independent_domination, None, "solver-invalid"),
        (lambda graph: len(nx.max_weight_matching(graph)), problems.vertex_cover, None, "solver-value"),
        (lambda graph: [0], problems.independent_set, 2, "solver-ratio"),
        (lambda graph: ["elsewhere"], problems.independent_set, None, "solver-invalid"),
        (legions, problems.roman_domination, None, None),
        (lambda graph: dict.fromkeys(graph, 3), problems.roman_domination, None, "solver-invalid"),
        (lambda graph: graph[99], problems.vertex_cover, None, "solver-crash"),
    ],
)
def test_a_solver_of_a_problem(solver, problem, ratio, kind):
    options = {"problem": problem, "ratio": ratio, "values": "plain", "instances": 150, "timeout": 60, "counts": True}
    if kind is None:
        assert check_solver(solver, **options).instances == 150
        return
    with pytest.raises(SolverFailure) as caught:
        check_solver(solver, **options)
    assert (caught.value.kind, len(caught.value.graph) <= 5) == (kind, True)


def test_a_problem_that_never_has_a_solution_is_no_pass():
    with pytest.raises(capdom.InputError, match="nothing was tested"):
        check_solver(set, problem=partial(problems.k_tuple_domination, k=99), instances=5, timeout=60)


def test_the_worst_case_of_a_solver_of_a_problem():
    worst = find_worst(matched, problem=problems.vertex_cover, values="plain", max_vertices=3, time_limit=6, timeout=60)
    assert worst.ratio == 2
