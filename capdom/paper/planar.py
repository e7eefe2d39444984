"""The extension to planar graphs (section 3.5, Theorem 13), with repair P or as printed.

A slab is a level with the levels on either side. Slabs whose middle levels are 3 apart share no vertex, so the three
shifts and the three layer classes make nine subproblems, however many levels there are.
"""

from collections.abc import Collection

from capdom.errors import InternalError
from capdom.instance import Adjacency, Instance
from capdom.paper.charging import greedy_charging
from capdom.paper.decomposition import every_third_layer, subproblem
from capdom.paper.modification import Modification
from capdom.paper.outerplanar import Engine, PaperRun, Part, sum_of_parts
from capdom.paper.reduction import reduce
from capdom.paper.stages import PAPER, Stages
from capdom.program import Program
from capdom.structure.ladder import extract_ladder
from capdom.structure.orientation import orient_within
from capdom.structure.plane import Levels, is_levelled

NOT_PLANAR = "the graph is not planar, and the paper's algorithm needs a plane embedding"

CHARGES = 9
"""A client keeps the seven servers of the outerplanar case, and two in other levels."""

OVERLOAD = 9 + 2 + 2
"""A server pays once in each of 9 subproblems, for 2 edges lost in its own level, and for its 2 out-edges."""


def oriented_neighbours(levels: Levels) -> Adjacency:
    """Repair P: at most two out-neighbours each. A bipartite planar graph has fewer than 2n edges, so they exist."""
    out = orient_within(levels.across, 2)
    if out is None:
        raise InternalError("the edges between levels are too dense for a bipartite planar graph")
    return out


def rightmost_neighbours(levels: Levels) -> Adjacency:
    """As printed: the rightmost neighbour in the level outside, and in the level inside."""
    position = {v: place for place, v in enumerate(levels.circle)}
    return tuple(
        tuple({levels.level[u]: u for u in sorted(row, key=position.__getitem__)}.values()) for row in levels.across
    )


def run_planar(
    instance: Instance,
    program: Program,
    levels: Levels,
    engine: Engine = greedy_charging,
    stages: Stages = PAPER,
    *,
    shifts: Collection[int] = (0, 1, 2),
    rightmost_as_printed: bool = False,
) -> PaperRun:
    """Serve the levels whose number modulo 3 is in `shifts`. The paper takes one shift; repair P takes all three."""
    out = oriented_neighbours(levels)
    if not is_levelled(instance.neighbours, levels, out):
        raise InternalError("the levels do not pass the test that Theorem 13 assumes")
    ladder = extract_ladder(levels.within, levels.circle)
    also_kept = rightmost_neighbours(levels) if rightmost_as_printed else out
    parts = []
    for shift in shifts:
        for residue in range(stages.period):
            layer_class = every_third_layer(ladder, residue, stages.period)
            if members := [v for v in layer_class if levels.level[v] % 3 == shift]:
                whole = subproblem(f"G_{residue} of shift {shift}", instance, program, members)
                reduced = reduce(whole, ladder, also_kept, stages.keep)
                charging = engine(reduced.program)
                parts.append(Part(whole, reduced, charging, Modification(charging.plan, ())))
    return PaperRun(ladder, tuple(parts), sum_of_parts(program, parts), CHARGES, OVERLOAD)
