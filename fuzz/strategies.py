"""Hypothesis strategies for planar graphs and for instances. This module is public; see docs/families.md.

Graphs are built from a list of growth steps, so they shrink within their class, and towards few edges.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any

import networkx as nx
from hypothesis import strategies as st

from capdom.conversion import to_networkx, to_networkx_with_fractions
from capdom.errors import InputError
from capdom.instance import Instance
from capdom.structure import bare_graph
from fuzz.instances import generation
from fuzz.instances.generation import Dice, Space, Sprout
from fuzz.instances.own_families import narrowed
from fuzz.instances.values import pick
from invariants.classes.families import BUILT_IN, Family, family_named
from invariants.classes.membership import is_connected
from invariants.core import edits
from invariants.lemmas.definition import Lemma

__all__ = ["FAMILIES", "for_lemma", "graphs", "instances"]

FAMILIES = tuple(BUILT_IN)

# Hypothesis gives up after 500 shrinks, so a choice should have no more values than make a difference.
_ANY = 2**30
_FEWEST_CHOICES = 128  # enough for any palette
_DARTS_A_VERTEX = 6  # in a planar graph; a step picks among at most so many


def graphs(
    family: str | Family | None = None, *, min_vertices: int = 1, max_vertices: int = 12, connected: bool = False
) -> "st.SearchStrategy[nx.Graph[int]]":
    """Bare networkx graphs on the nodes 0..n-1, of one family or of all. `connected` rules out several components."""
    drawn = _instances(family, "plain", min_vertices, max_vertices, connected, True, False, False)
    return drawn.map(lambda instance: bare_graph(instance.neighbours))


def instances(
    family: str | Family | None = None,
    *,
    values: str = "any",
    min_vertices: int = 1,
    max_vertices: int = 12,
    connected: bool = False,
    feasible: bool = True,
    limits: bool = False,
    inseparable: bool = False,
) -> "st.SearchStrategy[nx.Graph[Any]]":
    """The same graphs with `cost`, `capacity` and `demand` on each node, and pins such as `anchor` in `graph.graph`.

    With `feasible=False`, every instance has a client that no one can serve. With `limits=True`, nodes also have
    `min_copies` and `max_copies`. With `inseparable=True`, `graph.graph["inseparable"]` is set.
    """
    smallest = min_vertices if feasible else max(1, min_vertices)
    return _instances(family, values, smallest, max_vertices, connected, feasible, limits, inseparable).map(to_networkx)


def for_lemma(lemma: Lemma, *, min_vertices: int = 1, max_vertices: int = 12) -> "st.SearchStrategy[nx.Graph[Any]]":
    """The instances that a lemma speaks of, as it is given them: with its values as Fractions."""
    if not isinstance(lemma, Lemma):
        raise InputError('for_lemma needs a lemma; put @invariants.lemma("an-id") above the function')
    scope = lemma.heading.scope
    sizes = min_vertices, max_vertices
    drawn = _instances(scope.family, scope.values, *sizes, False, True, scope.limits, scope.inseparable)
    return drawn.map(to_networkx_with_fractions)


@dataclass(frozen=True)
class _Drawn:
    draw: st.DrawFn
    sizes: range = range(0)
    most: int = _ANY  # of a choice

    def choose(self, count: int) -> int:
        return self.draw(st.integers(0, min(count, self.most) - 1)) if count > 1 else 0

    def drops(self, eighths: int) -> bool:
        return self.choose(8) < eighths

    def sprouts(self, one: Callable[[Dice], Sprout]) -> Sequence[Sprout]:
        @st.composite
        def sprout(draw: st.DrawFn) -> Sprout:
            return one(replace(self, draw=draw))

        drawn = self.draw(st.lists(sprout(), min_size=self.sizes[0], max_size=self.sizes[-1]))
        return drawn if len(drawn) in self.sizes else drawn[:-1]


def _instances(
    family: str | Family | None,
    values: str,
    smallest: int,
    largest: int,
    connected: bool,
    feasible: bool,
    limits: bool,
    inseparable: bool,
) -> st.SearchStrategy[Instance]:
    def strategy() -> st.SearchStrategy[Instance]:
        named = None if family is None else family_named(family)
        families = generation.families_of(None if named is None else named.base.name)
        space = Space(families, values, largest, limits, smallest, inseparable)
        if named is None or named.is_built_in:
            return _grown(space, connected)
        members = _members(narrowed(replace(space, min_vertices=max(1, smallest)), named), connected)
        return members.filter(is_connected) if connected else members

    drawn = st.deferred(strategy)
    return drawn if feasible else drawn.flatmap(_infeasible)


@st.composite
def _infeasible(draw: st.DrawFn, instance: Instance) -> Instance:
    return generation.made_infeasible(instance, _Drawn(draw).choose)


@st.composite
def _grown(draw: st.DrawFn, space: Space, connected: bool) -> Instance:
    sizes = range(space.min_vertices, space.max_vertices + 1)
    if space.family.native.sizes.start > 1:
        sizes = generation.sizes_of(space.family, space.min_vertices, space.max_vertices)
    if not sizes:
        raise InputError(f"there is no {space.kind_of_graph} on {space.min_vertices} to {space.max_vertices} vertices")
    dice = _Drawn(draw, sizes)
    name = pick(dice.choose, space.families)
    if name in generation.FOR_CLAIMS and name != "general":  # a step of the others has several choices in its bits
        dice = replace(dice, most=max(_FEWEST_CHOICES, _DARTS_A_VERTEX * space.max_vertices))
    native = generation.drawing_from(name, is_alone=len(space.families) == 1)
    instance = generation.recipe(
        dice, native, space.values, connected=connected, limits=space.limits, inseparable=space.inseparable
    )
    if native.thinned and dice.drops(4):  # shrinking drops a vertex's edges before the vertex
        isolated = [v for v, row in enumerate(instance.neighbours) if not row]
        instance = edits.without_vertices(instance, isolated[: len(instance.nodes) - max(1, space.min_vertices)])
    return instance


@st.composite
def _members(draw: st.DrawFn, space: Space, connected: bool) -> Instance:
    """Of a user's family. Where growing misses it, a seed chooses a member, on as few vertices as shrinking asks."""
    if not space.has_given_graphs and space.family.has(grown := draw(_grown(space, connected))):
        return grown
    largest = draw(st.integers(space.min_vertices, space.max_vertices))
    return replace(space, max_vertices=largest).draw(Random(draw(st.integers(0, _ANY))))
