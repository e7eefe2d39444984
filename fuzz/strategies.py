"""Hypothesis strategies for planar graphs and for instances. This module is public; see docs/generators.md.

Graphs are built from a list of growth steps, never filtered, so they shrink within their class.
"""

from dataclasses import replace
from typing import Any

import networkx as nx
from hypothesis import strategies as st

from capdom.formats.building import to_networkx
from capdom.instance import Instance
from capdom.structure import bare_graph
from fuzz.instances import families, generation
from fuzz.instances.limits import with_some_limits
from fuzz.instances.values import Choose, palettes_named, pick

__all__ = ["FAMILIES", "graphs", "instances"]

FAMILIES = tuple(families.FAMILIES)


def graphs(
    family: str | None = None, *, min_vertices: int = 1, max_vertices: int = 12, connected: bool = False
) -> "st.SearchStrategy[nx.Graph[int]]":
    """Bare networkx graphs on the nodes 0..n-1, of one family or of all. `connected` rules out several components."""
    drawn = _instances(family, "plain", min_vertices, max_vertices, connected, True, False, False)
    return drawn.map(lambda instance: bare_graph(instance.neighbours))


def instances(
    family: str | None = None,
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


def _chooser(draw: st.DrawFn) -> Choose:
    return lambda count: draw(st.integers(0, count - 1)) if count > 1 else 0


@st.composite
def _instances(
    draw: st.DrawFn,
    family: str | None,
    values: str,
    smallest: int,
    largest: int,
    connected: bool,
    feasible: bool,
    limits: bool,
    inseparable: bool,
) -> Instance:
    choose = _chooser(draw)
    chosen = families.family_named(family or pick(choose, generation.MIXTURE))
    palette = pick(choose, palettes_named(values))
    sparseness = pick(choose, (2, 1, 4)) if chosen.thinned else 0

    @st.composite
    def sprouts(draw: st.DrawFn) -> generation.Sprout:
        return generation.draw_sprout(_chooser(draw), palette, sparseness)

    grown = draw(st.lists(sprouts(), min_size=smallest, max_size=largest))
    instance = generation.assemble(chosen, grown, choose, connected=connected)
    instance = replace(instance, inseparable=inseparable)
    if limits:
        instance = with_some_limits(instance, choose)
    return instance if feasible else generation.made_infeasible(instance, choose)
