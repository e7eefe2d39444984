"""`expectation`, against closed forms."""

import math
import random
from fractions import Fraction
from itertools import permutations, product
from operator import ge, gt, le, lt

import networkx as nx
import numpy as np
import pytest

import capdom
import invariants
import oracles
from invariants import at_most, expectation

GRAPHS = [one for one in nx.graph_atlas_g() if 0 < len(one) <= 5]
P = [Fraction(1, 3), Fraction(3, 4), 0, 1, Fraction(1, 3)]


def shuffled(graph, rng):
    order = list(graph)
    rng.shuffle(order)
    return order


@pytest.mark.parametrize(
    "order_of",
    [
        shuffled,
        lambda graph, rng: rng.sample(list(graph), len(graph)),
        lambda graph, rng: sorted(graph, key=lambda _: rng.random()),
    ],
)
def test_the_caro_wei_sum(order_of):
    def first_among_their_neighbours(graph, order):
        return sum(all(order.index(v) < order.index(u) for u in graph[v]) for v in graph)

    for graph in GRAPHS:
        mean = expectation(lambda rng, graph=graph: first_among_their_neighbours(graph, order_of(graph, rng)))
        assert mean == sum(Fraction(1, degree + 1) for _, degree in graph.degree)


@pytest.mark.parametrize("is_shared", [False, True])
def test_independent_coins_and_one_shared_threshold(is_shared):
    def undominated(graph, rng):
        threshold = rng.random()
        chosen = {v for v in graph if (threshold if is_shared else rng.random()) < P[v]}
        return sum(chosen.isdisjoint((v, *graph[v])) for v in graph)

    for graph in GRAPHS:
        misses = [[1 - P[u] for u in (v, *graph[v])] for v in graph]
        closed_form = sum(map(min if is_shared else math.prod, misses))
        assert expectation(lambda rng, graph=graph: undominated(graph, rng)) == closed_form


def three(rng):
    return sorted(rng.random() for _ in range(3))


@pytest.mark.parametrize(
    ("function", "mean"),
    [
        (lambda rng: 7, 7),
        (lambda rng: rng.randint(1, 6) * rng.randrange(0, 10, 5), Fraction(35, 4)),
        (lambda rng: rng.choice([1, 2, 6]), 3),
        (lambda rng: rng.getrandbits(3), Fraction(7, 2)),
        (lambda rng: sum(rng.choices([0, 1, 5], [1, 2, 0], k=2)), Fraction(4, 3)),
        (lambda rng: rng.choices([0, 1], cum_weights=[0.25, 1])[0], Fraction(3, 4)),
        (lambda rng: sum(rng.choices([0, 1], k=3)), Fraction(3, 2)),
        (lambda rng: max(rng.sample(range(30), 2)), Fraction(59, 3)),
        (lambda rng: rng.sample("ab", 1, counts=[1, 3]) == ["b"], Fraction(3, 4)),
        (lambda rng: rng.binomialvariate(4, 0.1), Fraction(2, 5)),
        (lambda rng: rng.random() + rng.uniform(2, 5), 4),
        (lambda rng: rng.uniform(0.5, 1) >= 0.6, Fraction(4, 5)),
        (lambda rng: 1 - rng.random() < Fraction(1, 5), Fraction(1, 5)),
        (lambda rng: np.float64(0.25) > rng.random(), Fraction(1, 4)),
        (lambda rng: int(rng.random() * 5), 2),
        (lambda rng: int(rng.uniform(-1.5, 1)), Fraction(-1, 5)),
        (lambda rng: math.ceil(Fraction(7, 3) - rng.random()), Fraction(7, 3)),
        (lambda rng: three(rng)[2], Fraction(3, 4)),
        (lambda rng: three(rng)[1] < Fraction(1, 3), Fraction(7, 27)),
        (lambda rng: (a := rng.random()) < 0.5 and rng.random() < a, Fraction(1, 8)),
        (lambda rng: min(rng.random(), Fraction(1, 2)), Fraction(3, 8)),
        (lambda rng: rng.random() == rng.random(), 0),
        (lambda rng: expectation(lambda inner: inner.randrange(3)) * rng.randrange(2), Fraction(1, 2)),
        (lambda rng: len(nx.maximal_independent_set(nx.star_graph(3), seed=rng)), Fraction(5, 2)),
    ],
)
def test_mean(function, mean):
    found = expectation(function)
    assert (found, type(found)) == (mean, Fraction)


def swallowing(rng):
    try:
        return rng.gauss(0, 1)
    except BaseException:
        return 0


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda rng: rng.gauss(0, 1), "rng.gauss"),
        (swallowing, "rng.gauss"),
        (lambda rng: rng.expovariate(1), "rng.expovariate"),
        (lambda rng: math.log(rng.random()), "math.log"),
        (lambda rng: rng.random() * rng.random(), "not linear"),
        (lambda rng: rng.random() + rng.random() < 1, "not a sum"),
        (lambda rng: random.random(), "from the rng that it is given"),
        (lambda rng: np.random.rand(), "from the rng that it is given"),
        (lambda rng: sum(rng.randrange(2) for _ in range(60)), "sequences of choices"),
        (lambda rng: next(k for k in range(10**9) if rng.randrange(2)), "more than 10,000 choices"),
    ],
)
def test_what_cannot_be_followed_is_undecided_with_its_line(function, cause):
    with pytest.raises(oracles.UndecidedError, match=rf"^test_expectation.py:\d+: .*{cause}"):
        expectation(function)
    lemma = invariants.lemma("mine")(lambda _: expectation(function) < 99)
    assert invariants.check(nx.empty_graph(1), lemma)["mine"].verdict == "undecided"


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda rng: None, "must return a number"),
        (lambda rng: invariants.assume(rng.randrange(2)), "assume has no meaning"),
        (lambda rng: expectation(lambda _: rng.randrange(2)), "in an inner one"),
    ],
)
def test_errors(function, cause):
    with pytest.raises(capdom.InputError, match=cause):
        expectation(function)


@pytest.mark.parametrize(
    ("p", "bound", "verdict"),
    [(2 / 3, Fraction(2, 3), "undecided"), (2 / 3, 1, "holds"), (2 / 3, 0.5, "violated"), (0.3, 0.3, "holds")],
)
def test_a_long_float_as_a_probability_decides_nothing_by_its_rounding(p, bound, verdict):
    lemma = invariants.lemma("mine")(lambda _: at_most(expectation(lambda rng: rng.random() < p), bound))
    assert invariants.check(nx.empty_graph(1), lemma)["mine"].verdict == verdict


def test_random_comparisons_against_an_enumeration_of_quarters_and_orders():
    """Within a quarter, draws come in each order with the same chance."""
    seeded, quarters = random.Random(0), [Fraction(k, 4) for k in range(5)]
    worlds = [
        [Fraction(4 * cell + 1 + rank, 16) for cell, rank in zip(cells, ranks, strict=True)]
        for cells in product(range(4), repeat=3)
        for ranks in permutations(range(3))
    ]
    for _ in range(40):
        tests = [
            (seeded.choice((lt, le, gt, ge)), seeded.randrange(3), seeded.choice((0, 1, 2, *range(3, 8))))
            for _ in range(5)
        ]

        def code(draws, tests=tests):
            values = [*draws, *quarters]
            return sum(relation(values[a], values[b]) << k for k, (relation, a, b) in enumerate(tests)) ** 2

        assert expectation(lambda rng: code([rng.random() for _ in range(3)])) == Fraction(sum(map(code, worlds)), 384)


@pytest.mark.parametrize(
    ("function", "mean"),
    [
        (lambda rng: a if (a := rng.random()) > 0.5 and rng.random() < a else 0, Fraction(7, 24)),
        (lambda rng: -math.inf < rng.random() < math.inf, 1),
        (lambda rng: (a := rng.random()) < a + 1 and not a + 1 < a and a - 1 <= a, 1),
        (lambda rng: rng.random() != 0.5 and rng.sample([], 0) == [], 1),
    ],
)
def test_further_means(function, mean):
    assert expectation(function) == mean


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda rng, kept: rng.random() < 2 * rng.random(), "not a sum"),
        (lambda rng, kept: rng.random() < rng.random() + 0.5, "not a sum"),
        (lambda rng, kept: rng.random() - rng.random() < rng.random(), "not a sum"),
        (lambda rng, kept: kept.append(rng.random()) or kept[0] < 0.5, "kept from another run"),
        (lambda rng, kept: kept.append(rng.random()) or rng.randrange(2) + (kept[-1] + kept[0]), "kept from another"),
        (lambda rng, kept: kept.append(0) or (len(kept) == 1 and rng.randrange(2)), "not deterministic"),
        (lambda rng, kept: kept.append(0) or rng.randrange(1 + len(kept)), "not deterministic"),
    ],
)
def test_more_that_is_undecided(function, cause):
    kept = []
    with pytest.raises(oracles.UndecidedError, match=cause):
        expectation(lambda rng: function(rng, kept))


@pytest.mark.parametrize("weights", [[1], [0, 0], [2, -1]])
def test_bad_weights(weights):
    with pytest.raises(ValueError, match="needs a weight"):
        expectation(lambda rng: rng.choices([0, 1], weights)[0])
