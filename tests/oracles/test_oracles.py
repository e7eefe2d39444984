from dataclasses import replace
from fractions import Fraction as F
from random import Random

import pytest

import capdom
import oracles
from capdom.program.building import program_of
from fuzz.instances.generation import gap_star, generate
from invariants.core import edits
from oracles.answers import Bracket, Budget, Optimum, OracleError
from oracles.integer import cpsat
from oracles.integer.branch_and_bound import branch_and_bound
from oracles.integer.brute_force import brute_force
from oracles.integer.optimum import optimum
from oracles.integer.scaling import scale
from oracles.linear.relaxation import bracket_by_floats, relax
from tests.support import DATA, EXAMPLES, instance_of, needs_data, program, seeded


def test_all_oracles_agree_on_whole_graphs_and_on_restricted_lists():
    random, compared = Random(0), 0
    for whole in map(program_of, seeded(70, max_vertices=6)):
        restricted = whole.restricted(
            {v: tuple(random.sample(row, -(-len(row) // 2))) for v, row in whole.servers.items()}
        )
        for one in (whole, restricted) if whole.demand else ():
            best = optimum(one).bracket
            start = one.plan({(v, row[0]): one.demand[v] for v, row in one.servers.items()})
            assert best.exact
            assert optimum(one, third_row=False).bracket == optimum(one, Budget(distrust=True)).bracket == best
            assert branch_and_bound(one, start, Budget()).bracket == best
            if (found := brute_force(one, 150)) is not None:
                compared += 1
                assert found == best.lower
    assert compared > 80


@pytest.mark.parametrize("third_row", [True, False])
def test_the_float_interval_holds_the_exact_relaxation(third_row):
    for one in (one for one in map(program_of, seeded(60)) if one.demand):
        exact, interval = (
            relax(one, third_row=third_row).bracket,
            bracket_by_floats(one, Budget(0.01), third_row=third_row).bracket,
        )
        assert interval.lower <= exact.lower == exact.upper <= interval.upper


def test_the_third_row_closes_the_star_s_gap():
    star = program_of(gap_star(5, F(7, 2)))
    assert relax(star, third_row=False).bracket == Bracket(F(2, 7), F(2, 7))
    assert relax(star).bracket == Bracket(1, 1)


def test_decimals_are_scaled_exactly():
    assert optimum(program("a-b", a=("0.1", "0.1", "0.3"), b=("0.31", "1/3", 0))).bracket == Bracket(F(3, 10), F(3, 10))


@pytest.mark.parametrize("size", [2**31, 2**55, 10**18, 10**40])
def test_values_too_large_for_cp_sat_go_to_the_exact_fallback(size):
    close = program("a-b a-c", a=(0, 0, 2 * size + 1), b=(size + 1, size, 0), c=(size + 2, size + 1, 0))
    assert not cpsat.is_safe(scale(close))
    assert optimum(close).bracket == Bracket(2 * size + 3, 2 * size + 3)
    with pytest.raises(OracleError, match="too large"):
        cpsat.solve_cpsat(scale(close), optimum(close).plan, Budget())


def test_a_large_instance_with_huge_values_is_undecided_and_not_wrong():
    instance = generate("triangulation", 60, Random(0), "ordinary")
    huge = edits.with_value(edits.scaled(instance, loads=10**20), "demand", 0, instance.demand[0] * 10**20 - 1)
    answer, truth = optimum(program_of(huge), Budget(0.05)).bracket, optimum(program_of(instance), Budget(0.05)).bracket
    assert answer.lower <= truth.upper
    assert not answer.exact


def test_cp_sat_is_set_up_against_its_traps():
    parameters = cpsat.exact_solver(Budget(distrust=True), is_cover=False).parameters
    assert (parameters.absolute_gap_limit, parameters.relative_gap_limit, parameters.num_workers) == (0, 0, 1)
    assert not parameters.catch_sigint_signal


@pytest.mark.parametrize(("size", "distrust", "presolves"), [(9, False, True), (9, True, False), (2**30, False, False)])
@pytest.mark.usefixtures("_by_cp_sat")
def test_presolve_is_off_where_a_sum_may_overflow_and_to_confirm_a_violation(monkeypatch, size, distrust, presolves):
    seen, solve = [], cpsat.interruptible_solve
    monkeypatch.setattr(
        cpsat,
        "interruptible_solve",
        lambda *given: seen.append(given[0].parameters.cp_model_presolve) or solve(*given),
    )
    optimum(program("a-b a-c", a=(0, 0, size + 1), b=(3, size, 0), c=(2, size - 1, 0)), Budget(distrust=distrust))
    assert seen == [presolves]


def test_a_wrong_optimum_is_caught_by_brute_force(monkeypatch):
    monkeypatch.setattr(cpsat, "solve_cpsat", lambda scaled, start, *_, **__: Optimum(start.cost, start))
    path = program("a-b b-c", a=(2, 1, 1), b=(3, 3, 0), c=(2, 1, 1))
    with pytest.raises(OracleError, match="brute force finds 3"):
        optimum(path, Budget(distrust=True))


@pytest.mark.usefixtures("_by_cp_sat")
def test_a_model_that_lacks_a_rule_is_an_error_and_not_a_second_try(monkeypatch):
    path = instance_of("a-b b-c", a=(2, 1, 1), b=(3, 3, 0), c=(2, 1, 1))
    one_open = program_of(edits.with_limits(path, {0: (1, 1)}))
    assert optimum(one_open).bracket == Bracket(4, 4)
    variable = cpsat.cp_model.CpModel.new_int_var
    monkeypatch.setattr(cpsat.cp_model.CpModel, "new_int_var", lambda model, _, *rest: variable(model, 0, *rest))
    with pytest.raises(OracleError, match="CP-SAT's optimum is 3, but its plan costs 5"):
        optimum(one_open)


def test_a_budget_that_runs_out_leaves_a_true_interval():
    georgia = program_of(capdom.read_instance(EXAMPLES / "georgia_counties"))
    answer = optimum(georgia, Budget(0.2)).bracket
    assert answer == optimum(georgia, Budget(0.2)).bracket
    assert answer.lower <= 5499
    assert answer.upper >= 5399


@pytest.mark.parametrize(
    ("path", "best", "fractional"),
    [
        (EXAMPLES / "water_net3", 3964, "3761.9"),
        (EXAMPLES / "power_ieee_european_lv", 42690, "41436.2"),
        pytest.param(DATA / "real/us_states48", 1690, "1632.8", marks=needs_data),
        pytest.param(DATA / "pace/bremen_subgraph_20.gr", 9, "8.7", marks=needs_data),
        pytest.param(DATA / "pace/bremen_subgraph_100.gr", 29, "26.8", marks=needs_data),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_known_optima(path, best, fractional):
    instance = capdom.read_instance(path)
    solution = oracles.exact(instance, time_limit=3_600)
    assert (solution.cost, solution.lower_bound, solution.status) == (best, best, "optimal")
    interval = relax(program_of(instance)).bracket
    assert round(F(interval.lower), 1) == round(F(interval.upper), 1) == F(fractional)


def test_a_hint_is_checked_and_its_prices_are_kept():
    instance = capdom.read_instance(EXAMPLES / "water_net3")
    hint = capdom.solve(instance, "oriented")
    solution = oracles.exact(instance, time_limit=0, hint=hint)
    assert solution.cost <= hint.cost
    assert (solution.dual, solution.lower_bound >= hint.lower_bound) == (hint.dual, True)
    with pytest.raises(capdom.InputError, match="hint"):
        oracles.exact(instance, hint=replace(hint, copies={}))


def test_a_fraction_is_not_passed_back_and_forth_between_like_servers():
    room, much = 2 * 10**12 + 1, 10**18
    twins = program("a-b a-c b-c", a=(10**9 + 1, room, 2 * 10**9 + 1), b=(3, room, much), c=(3, room, much))
    answer = optimum(twins, Budget(0.1)).bracket
    assert answer.lower == answer.upper == 3 * -(-(2 * much + 2 * 10**9 + 1) // room)
