import gzip
import io
import json
import struct
from fractions import Fraction as F

import networkx as nx
import pytest

import capdom
from capdom import InputError
from capdom.formats import files
from capdom.formats.graphs.graph_codes import read_graphs
from tests.support import DATA, needs_data, seeded


def native(nodes, edges=(), **graph):
    return json.dumps({"graph": graph, "nodes": nodes, "edges": [{"source": a, "target": b} for a, b in edges]})


FOUR = [{"id": name} for name in "abcd"]
K4 = ["ab", "ac", "ad", "bc", "bd", "cd"]
GRAPHML = '<graphml><key id="k" for="node" attr.name="cost"><default>0.1</default></key><graph>{}</graph></graphml>'


def test_native_round_trip(tmp_path):
    for instance in seeded(80):
        capdom.write_instance(instance, tmp_path / "one.json")
        assert capdom.read_instance(tmp_path / "one.json") == instance


def test_numbers_are_read_exactly(read):
    instance = read(
        '{"nodes": [{"id": 1, "cost": 0.1000000000000000000001, "capacity": Infinity, "demand": "1/3"}], "links": []}'
    )
    assert (instance.cost, instance.capacity, instance.demand) == ((F(10**21 + 1, 10**22),), (None,), (F(1, 3),))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (native([{"id": "a", "cost": -1}]), r"nodes\[0\]: cost of vertex 'a': -1 is negative"),
        (native([{"id": "a", "demand": float("nan")}]), "'NaN' is not a number"),
        (native([{"id": "a", "cost": "inf"}]), "not a finite number"),
        (native([{"id": "a", "cost": True}]), "True is not a number"),
        (native([{"id": "a", "cost": "1/0"}]), "divides by zero"),
        (native([{"id": "a", "cost": "1e999999999"}]), "exponent beyond the limit"),
        (native([{"id": "a", "cost": "9" * 100_001}]), "more than 100,000 digits"),
        (native([{"id": "a", "cost": 1}, {"id": "b"}]), r"nodes\[1\]: vertex 'b' has no cost"),
        (native([{"id": "a", "capacty": 1}]), "there is 'capacty': use it with capacity='capacty'"),
        (native([{"id": 0}, {"id": "0"}]), "'0' is repeated"),
        (native([{"id": "a"}, {"name": "b"}]), "'id' is missing"),
        (native(FOUR, ["az"]), r"edges\[0\]: unknown vertex 'z'"),
        (native(FOUR, ["ac", "bd"], order=list("abcd")), "graph.order: the edges 'a'-'c' and 'b'-'d' cross"),
        (native(FOUR, order=list("abc")), "'d' is missing"),
        (native(FOUR, order=list("abcda")), "listed twice"),
        (native(FOUR, anchor="z"), "graph.anchor: unknown vertex"),
        (native(FOUR, K4, rotation={v: [u for u in "abcd" if u != v] for v in "abcd"}), "no plane embedding"),
        (native(FOUR, ["ab"], rotation={"a": []}), "must list each of its neighbours"),
        (native(FOUR, ["ab"], rotation={"a": ["b"], "b": ["a"]}, outer_face=["a", "c"]), "no face"),
        (native(FOUR, outer_face=["a"]), "needs graph.rotation"),
        (native(FOUR, format="capdom-instance/99"), "not a format that this release reads"),
        ('{"nodes": [{"id": 1, "cost": 1, "cost": 2}], "edges": []}', "'cost' is repeated"),
        ('{"nodes": [', "line 1, column 12: broken JSON"),
        ('{"a":' * 100_000, "nested too deeply"),
        ("", "empty"),
        ("p ds 99999999999 0", "limit of 5,000,000 vertices"),
        ("p ds 2 2\n1 2\n", "promises 2 edges, but the file has 1"),
        ("p ds 2 1\n1 3\n", "line 2: unknown vertex '3'"),
        (":~~~~~~~~", "limit of 5,000,000 vertices"),
        ("A_\nA?\n", "many graphs; give one line of it, or use `capdom fuzz --graphs`"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities are not read"),
        ("<graphml>" + "<a>" * 300, "nested more than 200"),
        (GRAPHML.format('<node id="a"/><edge source="a" target="z"/>'), "unknown vertex 'z'"),
        (GRAPHML.format('<node id="a"/><node id="a"/>'), "'a' is repeated"),
        ("graph [" + " a [" * 300, "nested more than 200"),
        ("graph [ node [ id 1 ]", "ends too early"),
        ("left,right\n1,2\n2,3\n", "line 1: the header has 'left', 'right', but no column 'source'"),
        ("id,cost\na,1\n", "needs its edge table"),
        ("Dear reader, this is no graph.\nNot at all.", "no format that capdom reads fits this file of 2 lines"),
        (b"\x1f\x8b broken", "broken gzip"),
        (GRAPHML.format('<locator href="other.graphml"/>'), "<locator> puts the graph in another file"),
        (GRAPHML.format('<node id="a"><data key="k">1</data><data key="k">2</data></node>'), "'cost' is repeated"),
        ("graph [ node [ id 1 cost 1 cost 2 ] ]", "'cost' is repeated"),
        ("graph [ node [ id 1 ] edge [ source 1 source 1 target 1 ] ]", "'source' is repeated"),
        ("graph [ node [ id 1 cost [ a 1 ] ] ]", "not a number"),
        ("<gexf>" + "<a>" * 300, "nested more than 200"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><gexf>&a;</gexf>', "entities are not read"),
        ('<gexf><graph><nodes count="2"><node id="a"/></nodes></graph></gexf>', "promises 2 nodes, but the file has 1"),
        ("%%MatrixMarket matrix coordinate pattern general\n9999999 9999999 0", "limit of 5,000,000 vertices"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 0", "not square"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2", "promises 2 entries, but the file has 1"),
        ("*Vertices 99999999", "limit of 5,000,000 vertices"),
        ("*Vertices 2\n*Edges 2\n1 2", "promises 2 edges"),
        ("*Vertices 2\n*Edges\n1 3", "line 3: unknown vertex 3"),
        ("*Vertices 2\n*Partition x\n1", "no project file"),
        ("NumberOfNodes:\n99999999\nPositions\n*WEIGHTS*\n*CONNECTIONS*", "limit of 5,000,000 vertices"),
        ("NumberOfNodes:\n1\nPositions\n0 0\n*WEIGHTS*\n1\n*CONNECTIONS*", "promises 1 row"),
        ('{"type": "FeatureCollection", "features": []}', "this is GeoJSON"),
        ('{"elements": {"nodes": [{"data": {"id": "a"}}], "edges": [1]}}', "Cytoscape's lists"),
        ('{"elements":' + "[" * 100_000, "nested too deeply"),
        ('{"nodes": [{"name": 1}, {"name": 0}], "links": [{"source": 0, "target": 1}]}', "id='position' or id='name'"),
        ("DL n=2\ndata:\n0 1\n1 0", "UCINET DL"),
        ("county,people\nash,100\nelm,250\n", "a table of nodes needs its edge table"),
        ("ash,10.5\nelm,2.25\n", "the ids would be measurements, such as '10.5'"),
        ("e 1 2\ne 2 3\n", "'e' stands among the ids"),
        ("ash\nelm\n", "line 1: .* holds 'ash'"),
        (",a,b\na,0,nan\nb,1,0\n", "line 2: 'nan' is not a finite number"),
        (",a,b\na,0,1\nc,1,0\n", "the same labels on its rows and columns"),
        ("é è\nà ü\n".encode() + b"\xff b", "not UTF-8 text"),
        (b"PK\x03\x04", "workbook"),
    ],
    ids=lambda value: value[:45],
)
def test_bad_input_names_the_file_the_place_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"input: .*{message}"):
        read(content)


def test_the_size_limit_counts_unzipped_bytes(read, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 2**20)
    with pytest.raises(InputError, match="larger than the limit of 1 MiB"):
        read(gzip.compress(b" " * 2**22))


def test_direction_repeats_and_loops_are_dropped_with_one_note(read):
    text = json.dumps(json.loads(native(FOUR, ["ab", "ba", "cc"])) | {"directed": True})
    instance = read(text, cost=1, capacity="inf", demand="1")
    assert list(instance.edges()) == [(0, 1)]
    assert instance.notes == ("dropped edge direction, 1 repeated edge, 1 loop",)


@pytest.mark.parametrize(
    "saved_as",
    [
        lambda graph: "\n".join(nx.generate_graphml(graph)),
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: "\n".join(nx.generate_edgelist(graph)),
        lambda graph: "\r".join(nx.generate_edgelist(graph, ",", data=False)),
        lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
        lambda graph: nx.to_graph6_bytes(graph).decode(),
        lambda graph: nx.to_sparse6_bytes(graph, header=False).decode(),
    ],
    ids=["graphml", "gml", "edge list", "bare csv", "node-link", "graph6", "sparse6"],
)
@pytest.mark.parametrize(
    "encode", [str.encode, lambda text: text.encode("utf-16"), lambda text: gzip.compress(text.encode())]
)
def test_what_networkx_writes_is_recognised_without_a_suffix(read, saved_as, encode):
    graph = nx.petersen_graph()
    instance = read(encode(saved_as(graph)))
    edges = {frozenset(int(instance.nodes[v]) for v in edge) for edge in instance.edges()}
    assert edges == set(map(frozenset, graph.edges))


def test_graphml_defaults_and_gml_values_are_exact(read):
    assert read(GRAPHML.format('<node id="a"/><node id="b"><data key="k">2</data></node>')).cost == (F(1, 10), 2)
    instance = read(f'graph [ node [ id 0 label "&#233;" cost "{10**30}" demand 0.30000000000000000001 ] ]')
    assert (instance.nodes, instance.cost, instance.demand) == (("é",), (10**30,), (F(3 * 10**19 + 1, 10**20),))


def test_dimacs_weights_are_costs(read):
    assert read("c hello\np edge 2 1\nn 1 5\nn 2 7\ne 1 2\n").cost == (5, 7)


@pytest.mark.parametrize(("header", "order"), [("", "<"), ("", ">"), (" le", "<"), (" be", ">")])
@pytest.mark.parametrize("size", [3, 257, 300, 512])
def test_planar_code_with_16_bit_entries(read, header, order, size):
    entries = [size, *(n for v in range(size) for n in ((v - 1) % size + 1, (v + 1) % size + 1, 0))]
    instance = read(f">>planar_code{header}<<\0".encode() + struct.pack(f"{order}{len(entries)}H", *entries))
    assert instance.pins.rotation == tuple(((v - 1) % size, (v + 1) % size) for v in range(size))


@needs_data
@pytest.mark.parametrize(
    ("name", "vertices", "edges"),
    [
        ("yed_created_edges.graphml", 5, 3),
        ("gephi_quakers.graphml", 96, 162),
        ("igraph_karate.graphml", 34, 78),
        ("newman_karate.gml", 34, 78),
        ("topologyzoo_aarnet.gml", 19, 24),
        ("sndlib_germany50.json", 50, 88),
        ("d3_miserables.json", 77, 254),
        ("jean.col", 80, 254),
        ("GEOM20.col", 20, 20),
        ("GEOM20.wcol", 20, 20),
        ("johnson8-2-4.clq", 28, 210),
    ],
)
def test_files_that_other_programs_saved(read, name, vertices, edges):
    instance = capdom.read_instance(DATA / "formats" / name)
    assert (len(instance.nodes), len(list(instance.edges()))) == (vertices, edges)
    assert read((DATA / "formats" / name).read_bytes()) == instance


@needs_data
@pytest.mark.parametrize(
    ("name", "count", "vertices"),
    [("graph8c.g6", 11_117, 8), ("plantri_triangulations_10.planar", 233, 10), ("quad_24_F3F4.plc", 76, 24)],
)
def test_files_of_many_graphs(name, count, vertices):
    with files.open_bytes(DATA / "formats" / name) as stream:
        assert [len(graph.nodes) for graph in read_graphs(stream, name)] == [vertices] * count


@pytest.mark.parametrize("format", ["metis", "counted-edges"])
def test_a_declared_size_is_limited_before_anything_is_built(read, format):
    with pytest.raises(InputError, match="limit of 5,000,000 vertices"):
        read("99999999999 1\n1 2\n", format=format)


def test_planar_code_needs_no_header(read, tmp_path):
    assert read(b"\3\2\3\0\3\1\0\1\2\0").edge_count == 3
    with files.open_bytes(tmp_path / "input") as stream:
        assert [graph.edge_count for graph in read_graphs(stream, "input")] == [3]


@pytest.mark.parametrize(
    "content",
    [
        "2 1 10\n5 2\n7 1\n",
        "*Vertices 2\n1 a 0 0 box cost 5\n2 b 0 0 box cost 7\n*Edgeslist\n1 2",
        "NumberOfNodes:\n2\nPositions\n0 0\n1 1\n**WEIGHTS**\n5\n7\n**CONNECTIONS**\n1 1\n1 1\n",
        '<gexf><graph><attributes class="node"><attribute id="0" title="cost"><default>5</default></attribute>'
        '</attributes><nodes><node id="a"/><node id="b"><attvalues><attvalue for="0" value="7"/></attvalues></node>'
        '</nodes><edges><edge source="a" target="b"/></edges></graph></gexf>',
        '{"elements": [{"data": {"id": "a", "cost": 5}}, {"data": {"id": "b", "cost": 7}},'
        ' {"data": {"source": "a", "target": "b"}}]}',
        "graph [ node [ id 1 cost 5 pos 1 pos 2 ] node [ id 2 cost 7 ] edge [ source 1 target 2 ] ]",
    ],
    ids=["metis", "pajek", "jovanovic", "gexf", "cytoscape", "gml with a list"],
)
def test_costs_in_each_format_that_has_them(read, content):
    assert (read(content).cost, read(content).edge_count) == ((5, 7), 1)


@pytest.mark.parametrize("name", ["host", "coast", "opacity", "post", "cast", "costume", "remand", "city", "command"])
def test_an_unrelated_attribute_is_no_misspelling(read, name):
    assert read(native([{"id": "a", name: 3}])).cost == (1,)


@pytest.mark.parametrize("name", ["cots", "cst", "costs", "unitCost", "cost_eur", "capasity", "max capacity", "demnad"])
def test_a_misspelling_is_refused(read, name):
    with pytest.raises(InputError, match=f"there is '{name}'"):
        read(native([{"id": "a", name: 3}]))


def graphs_in(content):
    return [sorted(graph.edges()) for graph in read_graphs(io.BufferedReader(io.BytesIO(content)), "input")]


def test_incremental_sparse6_lists_the_changes_from_the_graph_before():
    in_full = b"CF\nCU\nCV\nC]\nC^\nC~\n"  # the connected graphs on 4 vertices, as nauty writes them both ways
    assert graphs_in(b":CwI\n;ov\n;y\n;pv\n;y\n;f\n") == graphs_in(in_full)
    assert graphs_in(b"CF\n;\n") == graphs_in(b"CF\nCF\n")
    with pytest.raises(InputError, match="line 1: incremental sparse6 needs the graph before it"):
        graphs_in(b";f\n")


def test_joined_planar_code_files_may_differ_in_their_byte_order():
    triangle, entries = b"\3\2\3\0\3\1\0\1\2\0", (2, 2, 0, 1, 0)
    edge = {order: b"\0" + b"".join(one.to_bytes(2, order) for one in entries) for order in ("little", "big")}
    parts = b"<<" + triangle, b"<<", b" be<<" + edge["big"], b" le<<" + edge["little"] + triangle
    assert list(map(len, graphs_in(b"".join(b">>planar_code" + part for part in parts)))) == [3, 1, 1, 3]
    with pytest.raises(InputError, match="broken planar_code header"):
        graphs_in(b">>planar_code<<" + triangle + b">>planar_co")
