"""The oriented primal-dual for inseparable demand."""

from dataclasses import replace

import pytest

from capdom.certify import with_its_bound
from capdom.checker import check
from capdom.paper import precision
from capdom.paper.charging import greedy_charging
from capdom.program.building import program_of
from capdom.solver.oriented import oriented_certificate
from capdom.structure.orientation import least_orientation
from tests.support import program, seeded


@pytest.mark.parametrize("exact_up_to", [precision.EXACT_UP_TO, -1], ids=["exact", "on a grid"])
def test_the_certificate_proves_its_guarantee(exact_up_to, monkeypatch):
    monkeypatch.setattr(precision, "EXACT_UP_TO", exact_up_to)
    for separable in seeded(300):
        instance, out = replace(separable, inseparable=True), least_orientation(separable.neighbours)
        solution = with_its_bound(instance, oriented_certificate(program_of(instance), out), "oriented")
        assert check(instance, solution).faults == ()
        assert solution.guarantee == 4 * (max([1, *map(len, out)]) + 1)


def test_a_light_server_takes_no_part_of_a_client_that_has_stopped():
    separable = program("v-h v-u", v=(0, 0, 3), h=(2, 2, 0), u=(9, 2, 1))
    assert greedy_charging(separable).plan.assignment == {(0, 1): 2, (0, 2): 1, (2, 2): 1}
    assert greedy_charging(replace(separable, inseparable=True)).plan.assignment == {(0, 1): 3, (2, 2): 1}
