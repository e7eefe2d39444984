from dataclasses import replace
from itertools import combinations
from math import dist
from random import Random

import networkx as nx
import pytest

import capdom
from capdom.drawing.layout import positions
from capdom.instance import Pins
from capdom.structure.plane import embed
from fuzz.instances.generation import generate
from tests.geometry import crossings, is_inside

CONNECTED_PLANAR = {1: 1, 2: 1, 3: 2, 4: 6, 5: 20, 6: 99, 7: 646}  # OEIS A003094
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def drawn(graph):
    return positions(capdom.from_networkx(graph)).tolist()


def enclosed(points, graph):
    """The vertices inside some cycle."""
    cycles = ((cycle, [points[v] for v in cycle]) for cycle in nx.chordless_cycles(graph))
    return {v for cycle, polygon in cycles for v in graph if v not in cycle and is_inside(points[v], polygon)}


def is_outerplanar(graph):
    return nx.is_planar(nx.compose(graph, nx.star_graph(["apex", *graph])))


def test_the_test_sees_a_crossing_a_touch_and_an_enclosed_vertex():
    assert crossings(SQUARE, nx.cycle_graph(4).edges) == []
    assert crossings(SQUARE, nx.complete_graph(4).edges) == [((0, 2), (1, 3))]
    assert crossings([(0, 0), (2, 0), (1, 0)], [(0, 1), (0, 2)]) == [(2, (0, 1))]
    assert crossings(drawn(nx.complete_graph(5)), nx.complete_graph(5).edges)
    assert enclosed([*SQUARE, (0.5, 0.5)], nx.Graph([*nx.cycle_graph(4).edges, (0, 4)])) == {4}


@pytest.mark.parametrize("size", CONNECTED_PLANAR)
def test_no_connected_planar_graph_has_a_crossing(size):
    graphs = [one for one in nx.graph_atlas_g() if len(one) == size and nx.is_connected(one) and nx.is_planar(one)]
    assert len(graphs) == CONNECTED_PLANAR[size]
    for graph in graphs:
        points = drawn(graph)
        assert crossings(points, graph.edges) == [], graph.name
        distances = [dist(*pair) for pair in combinations(points, 2)] or [0]
        assert min(distances) >= max(distances) / 7, graph.name
        assert not (is_outerplanar(graph) and enclosed(points, graph)), graph.name


@pytest.mark.parametrize("family", ["forest", "cactus", "outerplanar", "planar", "triangulation", "hub", "grid"])
@pytest.mark.parametrize("size", [15, 60, 420])
def test_nor_has_a_larger_one(family, size):
    instance = replace(generate(family, size, Random(size)), coordinates=None)
    for one in {instance, replace(instance, pins=Pins())}:
        assert crossings(positions(one).tolist(), one.edges()) == []


def test_nor_have_triangles_that_are_nested_too_deeply_for_floats():
    graph = nx.convert_node_labels_to_integers(nx.cartesian_product(nx.path_graph(140), nx.cycle_graph(3)))
    graph.add_edges_from((v, v + 3 + (1 if v % 3 < 2 else -2)) for v in range(len(graph) - 3))
    assert nx.is_planar(graph)
    assert crossings(drawn(graph), graph.edges) == []


def test_a_pinned_outer_face_is_outside():
    instance = capdom.from_networkx(graph := nx.wheel_graph(6))
    pinned = replace(instance, pins=Pins(rotation=embed(instance).rotation, outer_face=(0, 1, 2)))
    assert enclosed(positions(pinned).tolist(), graph) == {3, 4, 5}


def test_a_tree_hangs_from_its_centre():
    tree = nx.balanced_tree(2, 3)
    points, depth = drawn(tree), nx.shortest_path_length(tree, 0)
    assert len({(depth[v], round(y, 6)) for v, (_, y) in enumerate(points)}) == 4
    for parent, (first, second) in nx.bfs_successors(tree, 0):
        assert points[parent][1] > points[first][1]
        assert points[parent][0] == pytest.approx((points[first][0] + points[second][0]) / 2)
