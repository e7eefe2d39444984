"""A user's own integer program, against enumeration."""

import re
from fractions import Fraction
from itertools import combinations, product
from math import inf, nan
from operator import eq, ge, le
from random import Random

import networkx as nx
import numpy as np
import pytest

import capdom
import invariants
import oracles
from oracles.answers import Budget
from oracles.programs import searching
from tests.support import graph_of


def some_program(random, *, integer=True):
    """With its variables, its rows as (coefficients, relation, right side), and its objective's coefficients."""
    size, program = random.randint(1, 4), oracles.IntegerProgram()
    upper = [random.choice((1, 1, 2, 3)) for _ in range(size)]
    x = list(program.variables(range(size), dict(enumerate(upper)), integer=integer).values())
    numbers = random.choice(((0, 1, 1), (-2, -1, 0, 1, 2, 3), (0, 1, Fraction(1, 2), Fraction(-2, 3), 10**18)))
    rows = [
        (random.choices(numbers, k=size), random.choice((ge, ge, ge, le, eq)), random.choice(numbers))
        for _ in range(random.randint(0, 4))
    ]
    for name, (factors, relation, right) in enumerate(rows):
        program.require(relation(program.sum(a * one for a, one in zip(factors, x, strict=True) if a), right), name)
    costs, is_maximised = random.choices(numbers, k=size), random.random() < 0.3
    (program.maximise if is_maximised else program.minimise)(dot(costs, x) + 5)
    return program, x, upper, rows, costs, max if is_maximised else min


def dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))


def meets(rows, point):
    return all(relation(dot(factors, point), right) for factors, relation, right in rows)


@pytest.mark.parametrize("seed", range(4))
def test_random_programs_agree_with_enumeration(seed):
    random, infeasible = Random(seed), 0
    for _ in range(150):
        program, x, upper, rows, costs, best = some_program(random)
        points = [point for point in product(*(range(most + 1) for most in upper)) if meets(rows, point)]
        if not points:
            infeasible += 1
            with pytest.raises(capdom.InfeasibleError):
                oracles.exact(program)
            continue
        value = best(dot(costs, point) for point in points)
        optimal = [point for point in points if dot(costs, point) == value]
        answer = oracles.exact(program)
        assert (answer.cost, tuple(answer[one] for one in x) in optimal) == (value + 5, True)
        assert [tuple(found.copies.values()) for found in oracles.optima(program)] == optimal
    assert 10 < infeasible < 100


def vertices_of(upper, rows):
    """Each solves as many of the rows and bounds as there are variables, as equations."""
    size = len(upper)
    units = [[int(row == column) for column in range(size)] for row in range(size)]
    planes = [(a, b) for a, _, b in rows] + [
        (unit, b) for unit, most in zip(units, upper, strict=True) for b in (0, most)
    ]
    for chosen in combinations(planes, size):
        table = [[*map(Fraction, factors), Fraction(right)] for factors, right in chosen]
        for column in range(size):
            table[column:] = sorted(table[column:], key=lambda row, at=column: not row[at])
            if not (pivot := table[column])[column]:
                break
            pivot = [entry / pivot[column] for entry in pivot]
            table = [[a - row[column] * b for a, b in zip(row, pivot, strict=True)] for row in table]
            table[column] = pivot
        else:
            point = tuple(row[-1] for row in table)
            if meets(rows, point) and all(0 <= value <= most for value, most in zip(point, upper, strict=True)):
                yield point


@pytest.mark.parametrize("seed", range(3))
def test_relaxations_agree_with_their_vertices_and_each_dual_proves_its_value(seed):
    random = Random(seed)
    for _ in range(40):
        program, x, upper, rows, costs, best = some_program(random)
        if not (vertices := set(vertices_of(upper, rows))):
            with pytest.raises(capdom.InfeasibleError):
                oracles.lp(program)
            continue
        answer, value = oracles.lp(program), best(dot(costs, point) for point in vertices)
        assert (answer.value, meets(rows, [answer[one] for one in x])) == (value + 5, True)
        optimal = sorted(point for point in vertices if dot(costs, point) == value)
        assert [tuple(found.copies.values()) for found in oracles.lp_optima(program)] == optimal

        # Lagrange: with the rows priced into the objective, the best corner of the box has the same value.
        assert all(answer.dual[name] >= 0 for name, (_, relation, _) in enumerate(rows) if relation is not eq)
        turn = 1 if best is min else -1
        y = [answer.dual[name] * {ge: turn, le: -turn, eq: 1}[row[1]] for name, row in enumerate(rows)]
        reduced = [cost - dot(y, [row[0][at] for row in rows]) for at, cost in enumerate(costs)]
        assert dot(y, [row[2] for row in rows]) + dot([best(0, cost) for cost in reduced], upper) == value


def test_cpsat_and_the_exact_search_confirm_each_other(monkeypatch):
    program = oracles.problems.independent_set(nx.circulant_graph(19, [1, 4]))
    region, costs = program.region, program.costs
    exactly = searching.optimum(region, costs, Budget(distrust=True))
    monkeypatch.setattr(searching, "_BEFORE_CPSAT", 1e-9)
    assert searching.optimum(region, costs, Budget())[::2] == (exactly.cost, False)
    monkeypatch.setattr(searching, "_PROVING_WORK", 1e-9)
    assert searching.optimum(region, costs, Budget())[::2] == (exactly.cost, True)


def test_a_budget_that_runs_out_is_undecided_and_never_a_guess():
    def parity(_):
        program = oracles.IntegerProgram()
        x, y = program.variables("xy").values()
        slack = program.variables("s", upper=Fraction(1, 2), integer=False)["s"]
        program.require(2 * x - 2 * y + slack == 1)
        program.minimise(x)
        return oracles.exact(program, time_limit=0.2).cost > 0

    with pytest.raises(oracles.UndecidedError):
        parity(None)
    assert invariants.check(nx.empty_graph(1), invariants.lemma("a")(parity))["a"].verdict == "undecided"


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda p, x, y: x * y, "product of variables"),
        (lambda p, x, y: x**2, "not linear"),
        (lambda p, x, y: x > 0, "strict"),
        (lambda p, x, y: Fraction(1) < x, "strict"),
        (lambda p, x, y: x != y, "strict"),
        (lambda p, x, y: x + oracles.IntegerProgram().variables("z")["z"], "another program"),
        (lambda p, x, y: oracles.IntegerProgram().require(x >= 1), "another program"),
        (lambda p, x, y: p.require(sum([]) >= 1), "plain False.*program.sum"),
        (lambda p, x, y: p.require(sum([]) <= 1), "plain True.*program.sum"),
        (lambda p, x, y: p.require(0 <= x <= 1), "two rows"),
        (lambda p, x, y: p.require(max(x, y) >= 1), "strict"),
        (lambda p, x, y: nan * x, "nan is not a finite"),
        (lambda p, x, y: x <= inf, "inf is not a finite"),
        (lambda p, x, y: 1 / 3 * x, "has been rounded"),
        (lambda p, x, y: x + "1", "not of a str"),
        (lambda p, x, y: x or y, "no value until"),
        (lambda p, x, y: [p.require(x >= 0, "a"), p.require(y >= 0, "a")], "two rows are named 'a'"),
        (lambda p, x, y: p.variables(range(10**4)), "at most 5,000 variables"),
        (lambda p, x, y: p.variables("z", upper=-1), "at least 0"),
        (lambda p, x, y: oracles.exact(p), "no objective"),
        (lambda p, x, y: [p.maximise(x - y), oracles.exact(p)], "unbounded"),
        (lambda p, x, y: [p.minimise(-x), oracles.lp(p)], "unbounded"),
        (lambda p, x, y: [p.minimise(x), oracles.exact(p)["x"]], "takes a variable"),
        (lambda p, x, y: oracles.problems.vertex_cover(nx.DiGraph()), "undirected"),
        (lambda p, x, y: oracles.problems.total_domination(nx.Graph([(0, 0)])), "no loops"),
        (lambda p, x, y: oracles.any_lp_optimum(p), "only in a lemma"),
    ],
)
def test_a_bad_program_gets_the_users_line(slip, cause):
    program = oracles.IntegerProgram()
    with pytest.raises(capdom.InputError, match=rf"^test_programs.py:{slip.__code__.co_firstlineno}: .*{cause}"):
        slip(program, *program.variables("xy").values())


def test_an_isolated_vertex_is_named():
    with pytest.raises(capdom.InfeasibleError, match=re.escape("the row 0 has no variable")):
        oracles.exact(oracles.problems.total_domination(nx.empty_graph(1)))


def test_an_unbounded_relaxation_of_a_program_with_no_solution():
    program = oracles.IntegerProgram()
    x, y = program.variables("xy").values()
    program.require(2 * x == 1)
    program.maximise(y)
    with pytest.raises(capdom.InfeasibleError):
        oracles.exact(program)


def test_other_kinds_of_numbers_and_added_rows():
    program = oracles.problems.vertex_cover(nx.path_graph(3))
    x = program["x"]
    program.require(np.int64(2) * x[1] <= 0.5)
    assert (oracles.exact(program).copies, oracles.lp(program).value) == ({0: 1, 1: 0, 2: 1}, Fraction(7, 4))


def test_the_natural_relaxation_of_double_domination():
    assert oracles.lp(oracles.problems.k_tuple_domination(nx.complete_graph(6), 2)).value == 2


def test_infinitely_many_optima_are_not_listed():
    program = oracles.IntegerProgram()
    program.minimise(program.variables("xy")["x"])
    with pytest.raises(oracles.UndecidedError, match="infinitely many"):
        oracles.optima(program)


def test_the_relaxation_may_split_inseparable_demand():
    graph = graph_of("a-b", {"inseparable": True}, a=(1, 1, 2), b=(1, 1, 0))
    nx.set_node_attributes(graph, 1, "max_copies")
    assert oracles.lp(graph).value == 2
    with pytest.raises(capdom.InfeasibleError):
        oracles.exact(graph)
