from fractions import Fraction
from random import Random

import networkx as nx

import capdom
import oracles
from capdom.program import loads
from capdom.program.building import program_of
from capdom.program.tidying import tidied
from tests.support import EXAMPLES, instance_of, seeded


def assert_tidy(assignment, spare):
    """`spare` says of an open server whether it has room left."""
    sent = nx.DiGraph(arc for arc in assignment if arc[0] != arc[1])
    flows = nx.Graph((("client", v), ("server", u)) for v, u in assignment)
    assert nx.is_directed_acyclic_graph(sent)
    assert not flows or nx.is_forest(flows)
    assert not [v for v, _ in sent.edges if spare(v)]


def test_any_plan_becomes_tidy_and_no_dearer():
    random, changed = Random(0), 0
    for instance in seeded(400, max_vertices=16):
        program, spread = program_of(instance), {}
        for v, servers in program.servers.items():
            shares = [random.randrange(3) for _ in servers[1:]]
            for u, share in zip(servers, [1, *shares], strict=True):
                if share:
                    spread[v, u] = program.demand[v] * Fraction(share, 1 + sum(shares))
        before = program.plan(spread)
        plan = tidied(instance, before)
        assert program.admits(plan.copies, plan.assignment)
        assert plan == program.plan(plan.assignment)
        assert all(count <= before.copies[u] for u, count in plan.copies.items())
        room = {u for u, load in loads(plan.assignment).items() if load < program.capacity[u] * plan.copies[u]}
        assert_tidy(plan.assignment, room.__contains__)
        changed += plan.assignment != spread
    assert changed >= 300


def test_a_full_server_trades_a_guest_for_its_own_demand():
    triangle = instance_of("a-b b-c a-c", a=(1, 1, 1), b=(1, 1, 0), c=(1, 0, 1))
    plan = program_of(triangle).plan({(0, 1): 1, (2, 0): 1})
    assert tidied(triangle, plan).assignment == {(0, 0): 1, (2, 1): 1}


def test_solve_and_exact_give_tidy_plans():
    for instance in capdom.read_instance(EXAMPLES / "georgia_counties"), capdom.from_networkx(nx.grid_2d_graph(9, 9)):
        first = capdom.solve(instance, time_limit=0)
        for found in first, oracles.exact(instance, time_limit=0, hint=capdom.solve(instance, "oriented")):
            load, capacity = loads(found.assignment), dict(zip(instance.nodes, instance.capacity, strict=True))
            room = {u for u, count in found.copies.items() if capacity[u] is None or load[u] < capacity[u] * count}
            assert_tidy(found.assignment, room.__contains__)
