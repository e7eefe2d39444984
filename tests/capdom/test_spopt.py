"""With unit costs and one copy a site, the problem is PySAL spopt's capacitated location set covering."""

import os
from collections import Counter
from importlib import import_module

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import capdom
import oracles
from tests.support import EXAMPLES


@pytest.fixture
def lscp():
    """Once it is asked for, a missing spopt fails the test."""
    return (import_module if os.environ.get("CAPDOM_SPOPT") == "1" else pytest.importorskip)("spopt.locate").LSCP


def theirs(lscp, distances, radius, is_open, demand, capacity):
    import pulp

    model = lscp.from_cost_matrix(distances, radius, is_open, demand, capacity)
    status = model.problem.solve(pulp.PULP_CBC_CMD(msg=False))
    assert status in (pulp.LpStatusOptimal, pulp.LpStatusInfeasible)
    return round(model.problem.objective.value()) if status == pulp.LpStatusOptimal else None


def ours(distances, radius, is_open, demand, capacity):
    """spopt's clients and sites are apart, so they are vertices of two kinds."""
    graph = nx.Graph()
    for v, amount in enumerate(demand):
        graph.add_node(("client", v), demand=amount, capacity=0)
    for u, amount in enumerate(capacity):
        graph.add_node(("site", u), demand=0, capacity=amount, min_copies=is_open[u])
    graph.add_edges_from((("client", v), ("site", u)) for v, u in np.argwhere(distances <= radius).tolist())
    instance = capdom.from_networkx(graph, cost=1, max_copies=1)
    try:
        found, best = capdom.solve(instance), oracles.exact(instance, time_limit=600)
    except capdom.InfeasibleError:
        return None
    assert (best.status, best.cost) == ("optimal", found.cost)
    return best.cost


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_same_optimum_and_the_same_infeasible_cases(lscp):
    optima = Counter()
    for seed in range(60):
        random = np.random.default_rng(seed)
        clients, sites = random.random((16, 1, 2)), random.random((1, 12, 2))
        is_open = (random.random(12) < 0.15).astype(int)
        demand, capacity = random.integers(1, 15, 16), random.integers(12, 45, 12)
        case = np.linalg.norm(clients - sites, axis=2), random.uniform(0.3, 0.5), is_open, demand, capacity
        optimum = ours(*case)
        assert optimum == theirs(lscp, *case), seed
        optima[optimum] += 1
    assert 5 <= optima[None] <= 30
    assert len(optima) >= 5


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("capacity", [None, 120_000])
@pytest.mark.parametrize("radius", [5_000, 6_000, 8_000])
def test_san_francisco(lscp, radius, capacity):
    """spopt gets its matrix from pandas, so that capdom's reader is compared too."""
    folder = EXAMPLES / "san_francisco"
    pairs = pd.read_csv(folder / "distances.csv")
    matrix = pairs.pivot(index="DestinationName", columns="name", values="distance").to_numpy()
    demand = pairs.groupby("DestinationName")["demand"].first().to_numpy()
    amounts = (demand, np.full(16, capacity)) if capacity else (None, None)
    tables = {"sites": folder / "sites.csv", "edges": folder / "distances.csv"}
    columns = {"source": "DestinationName", "target": "name", "demand": "POP2000"}
    instance = capdom.read_instance(
        folder / "tracts.csv", **tables, **columns, within=radius, capacity=capacity, max_copies=1
    )
    best = oracles.exact(instance, time_limit=600)
    assert (best.status, best.cost) == ("optimal", theirs(lscp, matrix, radius, None, *amounts))
