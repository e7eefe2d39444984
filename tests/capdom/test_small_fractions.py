from dataclasses import replace
from fractions import Fraction
from random import Random

import networkx as nx
import pytest

import capdom
from capdom.certify import with_its_bound
from capdom.checker import check
from capdom.program import small_fractions
from capdom.program.small_fractions import in_small_fractions
from capdom.solver.auto import auto_certificate
from capdom.solver.budget import Budget
from fuzz.instances.generation import generate


def as_found(instance):
    return with_its_bound(instance, auto_certificate(instance, Budget()), "auto")


def largest_denominator(solution):
    tables = [solution.dual]
    if proof := solution.proof:
        tables += [proof.prices, *(item for patch in proof.patches for item in patch.tree if isinstance(item, dict))]
    return max(price.denominator for table in tables for price in table.values())


def test_a_cycle_s_bound_is_seven_thirds():
    solution = capdom.solve(nx.cycle_graph(7))
    assert (solution.lower_bound, set(solution.dual.values())) == (Fraction(7, 3), {Fraction(1, 3)})


def test_exact_writes_small_fractions_too(run, tmp_path):
    capdom.write_instance(nx.grid_2d_graph(4, 5), tmp_path / "grid.json")
    assert run("exact", tmp_path / "grid.json", "-o", tmp_path / "plan.json").code == 0
    solution = capdom.read_solution(tmp_path / "plan.json", capdom.read_instance(tmp_path / "grid.json"))
    assert largest_denominator(solution) < 1_000


@pytest.mark.parametrize(("values", "limits"), [("plain", False), ("ordinary", False), ("ordinary", True)])
def test_no_bound_gets_weaker(values, limits):
    shortened = 0
    for seed in range(8):
        instance = generate("planar", 10, Random(seed), values, limits=limits)
        try:
            before = as_found(instance)
        except capdom.InfeasibleError:
            continue
        after = in_small_fractions(instance, before)
        assert check(instance, after).faults == ()
        assert after.lower_bound >= before.lower_bound
        assert check(instance, after).lower_bound >= check(instance, before).lower_bound
        assert (after.copies, after.assignment) == (before.copies, before.assignment)
        shortened += bool(before.dual) and largest_denominator(after) < 10**6 < largest_denominator(before)
    assert shortened


@pytest.mark.parametrize("price", [Fraction(1, 2), Fraction(1, 4)])
def test_a_proposal_that_is_invalid_or_weaker_is_not_kept(monkeypatch, price):
    instance = capdom.from_networkx(nx.cycle_graph(7))
    near = Fraction(2**30 // 3, 2**30)
    found = replace(as_found(instance), dual=dict.fromkeys(range(7), near), lower_bound=7 * near)
    monkeypatch.setattr(
        small_fractions,
        "_best_prices",
        lambda _, proof: replace(proof, prices=dict.fromkeys(range(7), price), bound=None),
    )
    assert in_small_fractions(instance, found) == found
