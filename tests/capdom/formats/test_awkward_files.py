"""Files that look like an edge list and are not, or that other programs write. Those in awkward/ are constructed."""

import re
from pathlib import Path

import pytest

import capdom
import oracles
from capdom import InputError
from tests.support import DATA, needs_data

AWKWARD = Path(__file__).parent / "awkward"
READ = {
    "metis_k4.graph": (4, 6, ""),
    "isolated.mtx": (5, 2, ""),
    "matrix_savetxt.txt": (6, 5, ""),
    "matrix_pandas.tsv": (6, 5, ""),
    "plain.net": (4, 3, ""),
    "nx.net": (4, 3, ""),
    "cyto.json": (3, 2, ""),
    "cyto_list.json": (3, 1, ""),
    "string.tsv": (3, 2, "the columns '#node1' and 'node2'"),
    "d3_names.json": (2, 1, ""),
    "graphology.json": (2, 1, ""),
    "osmnx_tables": (2, 1, ""),
    "osmnx_as.gml": (3, 2, "dropped edge direction"),
    "named_header_uv.csv": (3, 2, "the columns 'origin' and 'destination'"),
    "src_tgt_space.txt": (3, 2, ""),
    "float_ids.csv": (4, 3, "'2' and '2.0' are read as one vertex"),
    "nfd_once.csv": (6, 5, "are read as one vertex"),
    "decimal_comma_weight.txt": (4, 3, "are ignored"),
    "hash_source.edgelist": (4, 3, ""),
    "bare_separator_rows.csv": (5, 4, ""),
    "snap_isolated.txt": (3, 2, "declares 5 vertices"),
    "pandas_01.csv": (6, 4, "if it is a header, give skip_lines=1"),
    "graphology_id.json": (4, 3, ""),
    "shape.net": (3, 2, ""),
    "relation_prefix.net": (4, 2, ""),
    "comment.gr": (3, 2, ""),
    "partial.clq": (3, 2, "the weight is 1 for 2 vertices"),
    "cyto_target.json": (2, 1, ""),
    "nbsp_split.csv": (3, 2, "are read as one vertex"),
    "matrix_title.csv": (4, 3, "passed over 1 row"),
    "graphml_default.graphml": (3, 2, ""),
    "hs.hgr": (5, 4, "2 clients and 3 sites"),
}
REFUSED = {
    "capmds_uniform": "give skip_lines=1; if it is an edge, format='edges'",
    "sif_numeric.sif": "SIF",
    "data_list.json": "expected Cytoscape's lists",
    "yed.tgf": "line 5, '#', may be more than a comment",
    "igraph.lgl": "line 1, '# a', may be more than a comment",
    "mincost.dimacs": "minimum-cost flow",
    "missing_column.csv": "no column 'source'",
}


def size(instance):
    return len(instance.nodes), instance.edge_count


@pytest.mark.parametrize("path", sorted(AWKWARD.iterdir()), ids=lambda path: path.name)
def test_constructed(path):
    if path.name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[path.name]):
            capdom.read_instance(path)
    else:
        instance, (*wanted, note) = capdom.read_instance(path), READ[path.name]
        assert (list(size(instance)), note in " ".join(instance.notes)) == (wanted, True)


def test_graphology_s_keys_are_ids_and_no_positions():
    instance = capdom.read_instance(AWKWARD / "graphology.json")
    assert (instance.nodes, instance.cost) == (("1", "0"), (9, 1))


@pytest.mark.parametrize(
    ("name", "costs"), [("graphology_id.json", (1, 9, 9, 9)), ("shape.net", (1, 50, 1)), ("partial.clq", (1, 5, 1))]
)
def test_costs(name, costs):
    instance = capdom.read_instance(AWKWARD / name)
    assert (instance.cost, oracles.exact(instance, time_limit=3_600).cost) == (costs, 1 if len(costs) == 4 else 2)


def test_a_pace_comment_needs_no_space_but_a_name_may_start_with_c(read, tmp_path):
    (plan := tmp_path / "plan.sol").write_text("c=== best so far\n1\ncomment\n2\n")
    assert capdom.read_solution(plan, capdom.read_instance(AWKWARD / "comment.gr")).copies == {"2": 1}
    plan.write_text("c===\n1\nclinic\n")
    assert capdom.read_solution(plan, read("home clinic\nclinic farm\n")).copies == {"clinic": 1}


def test_the_ids_of_a_node_table_are_those_that_its_edges_use(read, tmp_path):
    (edges := tmp_path / "links.csv").write_text("from_node_id,to_node_id\n1,2\n")
    assert read("node_id,name\n1,\n2,mill\n", edges=edges).nodes == ("1", "2")
    assert read("node_id,name\n8,1\n9,2\n", edges=edges).nodes == ("1", "2")


def test_a_count_line_with_a_third_number(read):
    ring = "".join(f"{v} {v % 12 + 1} 7\n{v} {(v + 1) % 12 + 1} 9\n" for v in range(1, 13))
    assert size(read("12 24 5\n" + ring)) == (12, 24)


@needs_data
def test_public_files_with_a_doubt():
    folder = DATA / "misread"
    assert size(capdom.read_instance(folder / "gmns_node.csv", edges=folder / "gmns_link.csv")) == (20, 20)
    with pytest.raises(InputError, match=r"no format that capdom reads fits this file of 663 lines.*or-library"):
        capdom.read_instance(folder / "scp41.txt")


@needs_data
@pytest.mark.parametrize(
    ("name", "vertices", "edges", "optimum"),
    [
        ("ca-netscience.mtx", 379, 914, 55),
        ("ieee_14_bus.txt", 14, 20, 4),
        ("graph_1049_30_8.lst", 30, 45, 8),
        ("delaunay_n15.graph", 32_768, 98_274, None),
        ("example_weighted.graph", 132, 328, None),
        ("Problem.dat_50_50_0", 50, 50, 576),
        ("Problem.dat_250_750_0", 250, 750, None),
        ("pmed1.txt", 100, 198, None),
        ("columbus.gal", 49, 118, None),
        ("lesmis.gexf", 77, 254, None),
    ],
)
def test_public(name, vertices, edges, optimum):
    instance = capdom.read_instance(DATA / "misread" / name)
    assert size(instance) == (vertices, edges)
    assert optimum is None or oracles.exact(instance, time_limit=3_600).lower_bound == optimum


@pytest.mark.parametrize(
    ("content", "readings"),
    [
        ("5 4\n4 3\n3 2\n2 1\n1 5\n", {"edges": (5, 5), "counted-edges": (5, 4)}),
        ("0 3 4\n3 0 5\n4 5 0\n", {"edges": (4, 2), "matrix": (3, 3)}),
        ("1 2 3\n2 3\n3 1\n4 1 2\n", {"edges": (4, 4), "adjacency-list": (4, 5)}),
    ],
    ids=["a cycle or a counted path", "distances", "ragged"],
)
def test_each_option_that_a_question_offers_gives_its_reading(read, content, readings):
    with pytest.raises(InputError, match="nothing in the file settles") as asked:
        read(content)
    assert set(re.findall("format='([a-z-]+)'", str(asked.value))) >= set(readings) - {"edges"}
    assert {kind: size(read(content, format=kind)) for kind in readings} == readings


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ("6 5\n1 2\n1 3\n2 4\n3 5\n5 6\n", (6, 5)),
        ("4 5\n0 1\n0 2\n0 3\n1 2\n2 3\n", (4, 5)),
        ("9\n1 2\n2 3\n", (9, 2)),
        ("4\n2\n1 2\n2 3\n", (4, 2)),
        ("4 4 2\n2 1\n3 2\n", (4, 2)),
        ("3 2\n1 2 0.5\n2 3 7\n", (3, 2)),
    ],
)
def test_a_count_line(read, content, wanted):
    assert (size(read(content)), read(content).format) == (wanted, "counted-edges")


@pytest.mark.parametrize(
    ("name", "lines", "cause"),
    [
        ("short", "4 6|1 2|1 3|1 4|2 3|2 4", "promises 6 edges"),
        ("short", "6 9|1 2|1 3|2 3|3 4", "count line"),
        ("short", "6 6 9|1 2|1 3|2 3|3 4", "count line"),
        ("short", "4 6|2 3 4|1 3 4|1 2 4", "count line"),
        ("short.graph", "4 4 10|5 2 4|6 1 3|7 2 4", "cannot have|promises|only one"),
        ("short.adjlist", "0 3 4 5|1 3 4 5|2 3 4 5", "no list of their own"),
        ("short", "# Nodes: 5 Edges: 4|1 2|2 3", "promises 4 edges"),
        ("short", "% sym unweighted|% 4 5 5|1 2|2 3", "promises 4 edges"),
        ("short", '*Vertices 4|1 "a"|2 "b"', "ends before"),
        ("short", "0.0 1.0 0.0 0.0|1.0 0.0 1.0 0.0|0.0 1.0 0.0 1.0", "nothing sets the first two columns apart"),
        ("mistyped", "5 6|1 2|2 3|3 4|4 5|1 5|2 44", "count line"),
        ("named", "4 4|a b|b c|c d|d a", "count line"),
        ("p-median", "4 5 2|1 2 7|1 3 7|2 3 8|2 4 9|3 4 9", "count line"),
        ("distances", "0 2 inf|2 0 3|inf 3 0", "'inf' would be a vertex"),
        ("two sides", "% bip unweighted|1 1|1 2", "two sides"),
        ("quote", 'source,target,note|a,b,"6 inch|b,c,x|c,d,y', "line 2: a quote is not closed"),
        ("quotes", 'source,target,note|a,b,"6 inch|b,c,x|c,d,"8 inch', "line 2: a quote is not closed"),
        ("terminated", "1: 2 3 0|2: 1 0|3: 1 0", "no list of their own"),
        ("row names", '"from" "to"|"1" 10 20|"2" 20 30', "row names"),
        ("years", "id,name,start,end|1,a,1990,1995|2,b,1991,1999", "a table of nodes"),
        ("winds", "id,cost,u,v|1,5,10,11|2,5,12,13", "a table of nodes"),
        ("arrows", "1 -- 2|1 -- 3", "'--' stands among the ids"),
        ("comment", "source,target|1,2|# trunk lines, added later|2,3", "line 3: this looks like a comment"),
        ("nothing", "sep=;", "no edges"),
        ("nothing", '"" ""', "no edges"),
    ],
)
def test_what_is_cut_short_or_only_resembles_edges_is_refused(read, name, lines, cause):
    with pytest.raises(InputError, match=cause):
        read(lines.replace("|", "\n") + "\n", name)


@pytest.mark.parametrize(
    "lines",
    [
        ",node1,node2,node3|node1,0,1,0|node2,1,0,1|node3,0,1,0",
        "u,v,w|0,1,0|1,0,1|0,1,0",
        "3 3|0 1 0|1 0 1|0 1 0",
        "0: [1]|1: [0, 2]|2: [1]",
        "a: New York|New York: a, b|b: New York",
        "(0, 1)|(1, 2)",
        'source,target,note|a,b,"two|lines"|b,c,',
    ],
)
def test_other_ways_to_write_a_path(read, lines):
    assert size(read(lines.replace("|", "\n"))) == (3, 2)


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ("1 2\n2 3\n", (3, 2)),
        ("5 1\n1 2\n2 3\n3 4\n4 5\n", (5, 5)),
        ("1 2 5\n2 3 2\n3 4 1\n", (4, 3)),
        ("1 2 150\n2 3 70\n3 4 210\n", (4, 3)),
        ("% 3 4 4\n1 2 3\n2 3 1\n3 4 2\n", (4, 3)),
        ("607.01 607.02 3.5\n607.02 608.01 1.5\n", (3, 2)),
        ("1 2\n1 3 4\n2 3\n", (3, 3)),
        ("% konect\n1 2 1 999\n2 3 1 1000\n", (3, 2)),
        ("u v\nv w\n", (3, 2)),
        ("start a\na end\nstart end\n", (3, 3)),
        ("cat dog\nfrom to\nbig small\n", (6, 3)),
        ("source a\na b\nb sink\n", (4, 3)),
        ("# source,target\n1,2\n2,3\n", (3, 2)),
        ("#Graph 1\n1 2\n2 3\n", (3, 2)),
        ("1 2 5\n2 3\n3 4 7\n", (4, 3)),
        ("10.0.0.1 10.0.0.2\n10.0.0.1 10.0.0.3\n", (3, 2)),
        ("1 1.1\n1 1.2\n2 2.1\n", (5, 3)),
        ("node1 node2\nnode3 node4\n", (4, 2)),
        ("start,end\nend,middle\n", (3, 2)),
        ("id x\nx id\ny x\n", (3, 2)),
        ("New York,Boston\nBoston,Salt Lake City\n", (3, 2)),
        ("0,0 0,1\n0,1 1,1\n", (3, 2)),
        ("a\u00a01 b\nb c\u30002\n", (3, 2)),
        ("gene:1 gene:2\ngene:2 gene:3\n", (3, 2)),
        ("<a> <b>\n<b> <c>\n", (3, 2)),
        ("1 2 # why\n#2 3\n2 4\n", (3, 2)),
    ],
)
def test_an_ordinary_edge_list(read, content, wanted):
    assert (size(read(content)), read(content).format) == (wanted, "edges")


def test_options_name_the_columns_and_pass_over_a_header(read):
    table = "road,here,there\nA1,ash,elm\nA2,elm,oak\n"
    with pytest.raises(InputError):
        read(table)
    assert read(table, source="here", target="There").nodes == ("ash", "elm", "oak")
    assert size(capdom.read_instance(AWKWARD / "capmds_uniform", skip_lines=1)) == (7, 6)
    with pytest.raises(InputError, match="go together"):
        read(table, source="here")
