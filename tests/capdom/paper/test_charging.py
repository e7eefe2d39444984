from fractions import Fraction as F

import pytest

from capdom.paper.charging import greedy_charging
from capdom.paper.charging_literal import literal_charging
from capdom.paper.charging_run import Event
from capdom.program.building import program_of
from tests.support import program, seeded

# p starts light. v is heavy for its own demand, and opens first.
STARTS_LIGHT = program("p-v p-u", p=(103, 200, 0), v=(100, 100, 101), u=(0, 0, 1))


@pytest.mark.parametrize("engine", [greedy_charging, literal_charging])
def test_a_run_worked_out_in_full(engine):
    run = engine(STARTS_LIGHT)
    assert run.events == (Event(1, 1, True, (1,), (), ()), Event(2, 0, False, (2,), ((1, 101),), ()))
    assert (run.y, run.z) == ({1: 1, 2: 2}, {0: 0, 1: 1})
    assert run.g == {(0, 1): 1, (0, 2): 2, (1, 1): 0}
    assert (run.plan.copies, run.plan.cost, run.dual_value) == ({0: 1}, 103, 103)


def test_both_engines_give_the_same_run():
    for instance in seeded(400, max_vertices=14):
        fast, literal = (engine(program_of(instance)) for engine in (greedy_charging, literal_charging))
        assert fast == literal
        assert fast.g == literal.g == literal.raised


def test_d_star_as_printed_is_empty_for_a_server_that_starts_light():
    assert literal_charging(STARTS_LIGHT, d_star_as_printed=True).plan.copies == {0: 1, 1: 2}


def test_d_star_as_printed_holds_the_clients_that_turned_the_server_light():
    turns = program("p-v p-u", p=(102, 100, 0), v=(100, 100, 101), u=(0, 0, 1))
    assert literal_charging(turns, d_star_as_printed=True).events[1].filled == ((1, 99),)


def test_d_star_as_printed_leaves_out_clients_that_stopped_before_the_turn():
    turns = program("p-a p-b p-c", p=(100, 10, 0), a=(1, 1, 2), b=(2, 1, 10), c=(0, 0, 1))
    assert literal_charging(turns, d_star_as_printed=True).events[2].filled == ((2, 9),)
    turns = program("p-a p-b p-c", p=(100, 5, 0), a=(1, 1, 2), b=(2, 1, 2), c=(0, 0, 4))
    assert literal_charging(turns, d_star_as_printed=True).events[2].filled == ((2, 1),)


def test_line_8_as_printed_overcharges():
    apart = program(a=(1, 1, 1), b=(3, 2, 2))
    assert literal_charging(apart).y == {0: 1, 1: F(3, 2)}
    assert literal_charging(apart, line_8_as_printed=True).y == {0: 1, 1: 2}


def test_a_client_waits_at_its_ceiling_and_only_a_light_server_takes_it():
    shared = program("s-a s-b", s=(10, 3, 0), a=(0, 0, 5), b=(0, 0, 1))
    run = greedy_charging(shared, ceilings={1: 1, 2: 100})
    assert run.events == (Event(1, None, False, (1,), (), (0,)), Event(8, 0, False, (2,), ((1, 2),), ()))
    heavy = program("s-a s-b", s=(10, 3, 0), a=(0, 0, 5), b=(0, 0, 4))
    assert greedy_charging(heavy, ceilings={1: 1}).plan.assignment == {(2, 0): 4}


def test_at_equal_times_a_server_goes_before_a_ceiling_and_a_stopped_client_ignores_its_own():
    run = greedy_charging(program(a=(1, 1, 1), b=(5, 1, 1)), ceilings={0: 1})
    assert [event.server for event in run.events] == [0, 1]


def test_whole_times_round_down():
    assert greedy_charging(program(a=(7, 2, 2)), whole_times=True).y == {0: 3}


def test_d_star_as_printed_keeps_the_client_whose_stop_turned_the_server():
    turns = program("p-v p-u v-h", p=(102, 100, 0), v=(0, 0, 101), u=(0, 0, 1), h=(100, 100, 0))
    assert literal_charging(turns, d_star_as_printed=True).events[1].filled == ((1, 99),)
