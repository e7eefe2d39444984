"""Do Lemmas 9 to 11 hold under every tie rule? Usage: python benchmarks/ties.py [LARGEST [CHOICES_OF_VALUES]].

Each connected outerplanar graph gets seeded values from so few that ties are common, and a seeded anchor. The shipped
witnesses of those lemmas, which are near the bounds, follow. An adversary breaks every tie in every way.
"""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random

from capdom.instance import Pins
from fuzz.instances.enumeration import outerplanar_graphs
from invariants.core.case import Case
from invariants.core.edits import bare
from invariants.judging import judge
from invariants.paper.witness import all_witnesses
from invariants.sources import catalogue_for

CLAIMS = ("lemma-9a", "lemma-9b", "lemma-9c", "lemma-10", "lemma-11")
COSTS, CAPACITIES, DEMANDS = (1, 1, 2), (1, 2, 3, 4), (0, 1, 1, 2)


def instances(largest: int, each: int):
    random = Random(0)
    for size in range(1, largest + 1):
        for graph in outerplanar_graphs(size) * each:
            cost, capacity, demand = (tuple(random.choices(values, k=size)) for values in (COSTS, CAPACITIES, DEMANDS))
            yield replace(bare(graph), cost=cost, capacity=capacity, demand=demand, pins=Pins(random.randrange(size)))
    yield from (one.instance for one in all_witnesses() if one.claim in CLAIMS)


def main(largest: int = 6, each: int = 10) -> None:
    claims = catalogue_for(None, Path(__file__).parents[1] / "examples/choices/any_ties.py", 60).select(CLAIMS)
    verdicts, worst = {key: Counter() for key in CLAIMS}, dict.fromkeys(CLAIMS, 0)
    for instance in instances(largest, each):
        for claim in claims:
            outcome = judge(claim, Case(instance))
            verdicts[claim.id][str(outcome.verdict)] += 1
            worst[claim.id] = max(worst[claim.id], outcome.at_least or 0)
            if outcome.verdict != "holds":
                print(claim.id, outcome.verdict, outcome.detail, instance.neighbours, vars(instance), flush=True)
    for key in CLAIMS:
        print(f"{key}: {dict(verdicts[key])}, worst figure {float(worst[key]):.4f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
