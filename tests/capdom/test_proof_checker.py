import json
from dataclasses import replace
from fractions import Fraction as F
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capdom
from capdom.certify import as_solution
from capdom.checker import check
from capdom.formats.solutions import proofs
from capdom.paper.charging import greedy_charging
from capdom.program.building import program_of
from capdom.proof_checker import ProofError, proved_bound
from capdom.solution import Patch, Proof, Solution
from fuzz.strategies import instances
from invariants.core.edits import with_limits
from invariants.cross_checks.arbitrary_proofs import HAIR, arbitrary_limits, arbitrary_proof, forgeries
from oracles.integer.optimum import optimum
from tests.support import instance_of

ONE = instance_of(a=(10, 3, 4))
STORED = {
    "copies": {"a": 2},
    "dual": {"a": "10/3"},
    "status": "optimal",
    "proof": {"bound": "20", "patches": [{"servers": ["a"], "tree": [["a", 1], {"a": "10"}, {"a": "0"}]}]},
}
# b is shared between a and c; d is far from a.
PATH = instance_of("a-b b-c c-d", a=(10, 3, 4), b=(1, 0, 1), c=(9, 3, 0), d=(1, 0, 1))
TREE = ("a", 1), {"a": 10}, {"a": 0}


def bound(*patches, limits=None, **fields):
    proof = Proof(patches=[Patch(*one) for one in patches], **fields)
    return proved_bound(with_limits(PATH, limits or {}), {"a": 3, "b": 1}, proof)


@pytest.fixture
def verify(run, tmp_path):
    def verified(stored, *options):
        capdom.write_instance(ONE, tmp_path / "one.json")
        (tmp_path / "plan.json").write_text(json.dumps(stored))
        return run("verify", tmp_path / "one.json", tmp_path / "plan.json", *options)

    return verified


def test_one_branch_proves_what_the_lp_cannot(verify, tmp_path):
    assert verify(STORED).out == "valid: cost 20, optimal\n"
    answer = verify(STORED, "--json").json
    assert (answer["lower_bound"], answer["optimal"], answer["unchecked"]) == ("20", True, [])
    capdom.write_solution(capdom.read_solution(tmp_path / "plan.json", ONE), tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text())["proof"] == STORED["proof"]


def test_the_sum_of_the_rule():
    assert bound() == 13
    assert bound((["a"], TREE)) == 13 + min(4 * 7 + (10 - 30), 4 * -3 + 2 * (10 - 1))
    assert bound((["a"], [{"b": 0}]), prices={"d": 2}) == 15 - 1
    assert bound(limits={2: (2, None)}) == 13 + 2 * (9 - 1)
    assert bound(limits={0: (0, 2)}, prices={"a": 4}) == 17 + 2 * (10 - 12)
    assert bound((["a", "c"], [{"b": 4}])) == 16


@pytest.mark.parametrize(
    ("patches", "message"),
    [
        ([(["a"], TREE), (["c", "a"], [{}])], r"patches\[1\]: server 'a' is already in patches\[0\]"),
        ([(["a", "a"], [{}])], "already in"),
        ([(["a"], TREE[:2])], r"patches\[0\].tree\[2\]: a subtree is missing"),
        ([(["a"], [])], r"tree\[0\]: a subtree is missing"),
        ([(["a"], (*TREE, {}))], r"tree\[3\]: the tree is already complete"),
        ([(["a"], [{"b": 1 + HAIR}])], r"tree\[0\]: the price of the shared client 'b' is above"),
        ([(["a"], [("a", 1), ("a", 1), {}, {}, {}])], r"tree\[1\]: the branch on 'a' is outside its range"),
        ([(["a"], [("a", 1), {}, ("a", 1), {}, {}])], r"tree\[2\]: the branch on 'a' is outside its range"),
        ([(["a"], [("a", -1), {}, {}])], "outside its range"),
        ([(["a"], [("a", F(1, 2)), {}, {}])], "not whole"),
        ([(["a"], [("c", 0), {}, {}])], "server 'c' is not in the patch"),
        ([(["a"], [("a", 1), {}, {"a": F(10, 3) + HAIR}])], r"tree\[2\]: server 'a' has a bill above its cost"),
        ([(["a"], [{"d": 0}])], "does not touch 'd'"),
        ([(["a"], [{"a": -HAIR}])], "negative"),
        ([(["a"], [{"a": 0.5}])], "not an exact number"),
        ([(["z"], [{}])], r"patches\[0\].servers: there is no vertex 'z'"),
    ],
)
def test_a_forgery_is_named_with_its_place(patches, message):
    with pytest.raises(ProofError, match=message):
        bound(*patches)


def test_posted_prices_must_suit_every_leaf_and_every_server_outside():
    with pytest.raises(ProofError, match="proof: server 'c' has a bill above"):
        bound((["a"], TREE), prices={"d": 8 + HAIR})
    with pytest.raises(ProofError, match=r"tree\[2\]: server 'a' has a bill above"):
        bound((["a"], [("a", 1), {}, {}]), prices={"a": 10})
    assert bound((["a"], [("a", 1), {}, {"a": 0}]), prices={"a": 10}) == 19


@pytest.mark.parametrize("stated", [19 + HAIR, 19 - HAIR])
def test_the_stated_bound_is_the_proved_one(stated):
    with pytest.raises(ProofError, match="which is 19"):
        bound((["a"], TREE), bound=stated)


def test_a_damaged_proof_makes_the_solution_invalid(verify):
    result = verify(STORED | {"proof": {"patches": [{"servers": ["a"], "tree": [["a", 1], {"a": "10"}]}]}})
    assert (result.code, result.out) == (1, "invalid: 1 fault\n  proof: patches[0].tree[2]: a subtree is missing\n")


@pytest.mark.parametrize(
    ("proof", "message"),
    [
        ([], "proof: expected an object"),
        ({"price": {}}, "unknown key 'price'"),
        ({"patches": [{"servers": ["a"]}]}, "patches[0].tree: expected a list"),
        ({"patches": [{"servers": ["a"], "tree": [["a"]]}]}, "tree[0]: expected a branch"),
        ({"patches": [{"servers": ["a"], "tree": [{"a": "ten"}]}]}, "tree[0]['a']: 'ten' is not a number"),
    ],
)
def test_a_proof_that_cannot_be_read_is_no_verdict(verify, proof, message):
    result = verify(STORED | {"proof": proof})
    assert (result.code, message in result.err) == (2, True), result.err


def test_nor_is_one_beyond_the_limit(verify, monkeypatch):
    monkeypatch.setattr(proofs, "MOST_ENTRIES", 5)
    result = verify(STORED)
    assert (result.code, "has 6 entries, and the limit is 5" in result.err) == (2, True)


def test_a_deep_tree_needs_no_recursion():
    tree = [item for k in range(20_000) for item in (("a", k), {"a": 0 if k > 1 else 10})]
    assert proved_bound(ONE, {}, Proof(patches=[Patch(["a"], [*tree, {}])])) == 20


def test_the_guarantee_and_lower_bound_still_speak_of_the_prices():
    proof = Proof(patches=[Patch(["a"], TREE)])
    good = Solution(copies={"a": 2}, assignment={("a", "a"): 4}, dual={"a": 2}, proof=proof, status="optimal")
    assert check(ONE, replace(good, lower_bound=8, guarantee=F(5, 2))).lower_bound == 20
    assert not check(ONE, replace(good, lower_bound=20, guarantee=3))
    assert not check(ONE, replace(good, guarantee=2))
    assert check(ONE, replace(good, lower_bound=20)).unchecked == ()
    assert check(ONE, replace(good, proof=Proof(prices={"a": 1}))).lower_bound == 8


def brute_force(instance, limits):
    program = program_of(instance)
    counts = []
    for u in instance.vertices:
        least, most = limits.get(u, (0, None))
        useful = (
            -(-sum(program.demand[v] for v in program.clients[u]) // program.capacity[u]) if u in program.clients else 0
        )
        counts.append(range(least, (max(least, useful) if most is None else most) + 1))
    plans = sorted(product(*counts), key=lambda x: sum(w * count for w, count in zip(instance.cost, x, strict=True)))
    verdicts = (capdom.verify(instance, dict(zip(instance.nodes, x, strict=True))) for x in plans)
    return next(one.cost for one in verdicts if one)


def bounds_of_arbitrary_proofs(instance, draw, *, limited):
    run = greedy_charging(program_of(instance))
    good = as_solution(instance, run.plan, run.y)
    limits = arbitrary_limits(instance, good.copies, draw) if limited else {}
    found, instance = [], with_limits(instance, limits)
    for _ in range(4):
        proof = arbitrary_proof(instance, good.dual, limits, draw)
        found.append(proved_bound(instance, good.dual, proof))
        forged = (check(instance, replace(good, proof=one)) for _, one in forgeries(instance, good.dual, proof, draw))
        found += (one.lower_bound for one in forged if one)
    return max(found), limits, run.dual_value


def test_no_arbitrary_proof_passes_brute_force():
    gains = tight = 0
    for seed in range(300):
        random = Random(seed)
        names = "abcd"[: random.randint(1, 4)]
        edges = " ".join(f"{a}-{b}" for a in names for b in names if a < b and random.random() < 0.5)
        values = {name: (random.randint(0, 9), random.choice([2, 3, 5, "inf"]), random.randint(0, 4)) for name in names}
        instance = instance_of(edges, **values)
        best, limits, priced = bounds_of_arbitrary_proofs(instance, random.random, limited=seed % 2)
        truth = brute_force(instance, limits)
        assert best <= truth, (seed, vars(instance))
        gains, tight = gains + (best > priced), tight + (best == truth > priced)
    assert (gains >= 40, tight >= 30) == (True, True), (gains, tight)


@given(instances(max_vertices=6), st.integers(0, 2**32))
def test_nor_the_optimum_of_a_generated_instance(graph, seed):
    instance = capdom.from_networkx(graph)
    best, _, _ = bounds_of_arbitrary_proofs(instance, Random(seed).random, limited=False)
    assert best <= optimum(program_of(instance)).bracket.upper
