"""How often an optimum is right, and how often it comes with a proof. See README.md."""

from random import Random

from running import header, row

import capdom
import oracles
from capdom.program.building import program_of
from fuzz.instances.generation import Space
from fuzz.instances.knapsacks import FEWEST_VERTICES, knapsack
from oracles.integer.brute_force import brute_force
from oracles.integer.optimum import optimum

KNAPSACKS, GENERATED, MOST_VERTICES = 5_000, 2_000, 12


def agrees_with_brute_force(seed: int) -> bool:
    """The oracle's own bound is compared, since the proof in `oracles.exact` would mend a wrong one."""
    random = Random(seed)
    program = program_of(knapsack(random.randint(FEWEST_VERTICES, MOST_VERTICES), random))
    return optimum(program).lower == brute_force(program)


def is_proved(seed: int) -> bool:
    instance = Space(max_vertices=MOST_VERTICES, limits=seed % 4 == 0).draw(Random(seed))
    solution = oracles.exact(instance)
    verdict = capdom.verify(instance, solution)
    return solution.status == "optimal" and verdict.valid and not verdict.unchecked


if __name__ == "__main__":
    header("instances", "tried", "passed")
    row("knapsacks, against brute force", KNAPSACKS, sum(map(agrees_with_brute_force, range(KNAPSACKS))))
    row("generated, with a checked optimum", GENERATED, sum(map(is_proved, range(GENERATED))))
