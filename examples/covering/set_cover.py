"""Wolsey's greedy algorithm for set cover with hard capacities, with its lemmas.

It is from L. A. Wolsey, "An analysis of the greedy algorithm for the submodular set covering problem", Combinatorica 2
(1982). The sets are the closed neighbourhoods. Each may be bought once, and covers up to `capacity` of its elements.
"""

from fractions import Fraction
from itertools import combinations

import invariants
import oracles


def hard_set_cover(graph):
    program = oracles.IntegerProgram()
    x = program.variables(graph, upper=1)
    covers = program.variables([(s, e) for s in graph for e in (s, *graph[s])], integer=False)
    for e in graph:
        program.require(sum(covers[s, e] for s in (e, *graph[e])) >= 1)
    for s in graph:
        program.require(sum(covers[s, e] for e in (s, *graph[s])) <= graph.nodes[s]["capacity"] * x[s])
        for e in (s, *graph[s]):
            program.require(covers[s, e] <= x[s])
    program.minimise(sum(graph.nodes[s]["cost"] * x[s] for s in graph))
    return program


def covered(graph, sets):
    """The most elements that these sets can cover together, by augmenting paths."""
    held = {s: [] for s in sets}

    def place(element, seen):
        for s in (s for s in (element, *graph[element]) if s in held and s not in seen):
            seen.add(s)
            if len(held[s]) < graph.nodes[s]["capacity"]:
                held[s].append(element)
                return True
            for slot, other in enumerate(held[s]):
                if place(other, seen):
                    held[s][slot] = element
                    return True
        return False

    return sum(place(element, set()) for element in graph)


def greedy(graph):
    bought = []
    while (so_far := covered(graph, bought)) < len(graph):
        gain = {s: covered(graph, [*bought, s]) - so_far for s in graph}
        bought.append(min(filter(gain.get, graph), key=lambda s: graph.nodes[s]["cost"] / gain[s]))
    return bought


@invariants.lemma("wolsey-submodular", values="ordinary")
def coverage_is_submodular(graph):
    """A set gains no more after another has been bought."""
    invariants.assume(2 <= len(graph) <= 5)
    first, second = invariants.choose(combinations(graph, 2))
    rest = [s for s in graph if s not in (first, second) and invariants.choose([False, True])]
    apart = covered(graph, [*rest, first]) + covered(graph, [*rest, second])
    return invariants.at_most(covered(graph, [*rest, first, second]) + covered(graph, rest), apart)


@invariants.lemma("wolsey-ratio", values="ordinary")
def within_a_harmonic_number(graph):
    """Greedy is within H(d) of the optimum, where d is the most that one set covers."""
    most = max(covered(graph, [s]) for s in graph)
    cost = sum(graph.nodes[s]["cost"] for s in greedy(graph))
    harmonic = sum(Fraction(1, k) for k in range(1, most + 1))
    return invariants.at_most(cost, oracles.exact(hard_set_cover(graph)).cost, times=harmonic)
