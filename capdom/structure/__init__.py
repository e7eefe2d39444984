"""Graph structure: circle orders, ladders, plane embeddings and orientations. No costs appear here."""

from collections.abc import Sequence

import networkx as nx

from capdom.instance import Vertex


def bare_graph(neighbours: Sequence[Sequence[Vertex]]) -> "nx.Graph[Vertex]":
    graph: nx.Graph[Vertex] = nx.Graph()
    graph.add_nodes_from(range(len(neighbours)))
    graph.add_edges_from((v, u) for v, row in enumerate(neighbours) for u in row if v < u)
    return graph
