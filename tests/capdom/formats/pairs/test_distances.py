"""Tables and matrices of distances. Those in tables/ are constructed."""

import gzip
import pickle
import re
import tracemalloc
from dataclasses import replace
from pathlib import Path

import pytest

import capdom
import oracles
from capdom import InfeasibleError, InputError
from capdom.formats import building, text
from capdom.formats.bare import edge_lists
from tests.support import DATA, EXAMPLES, needs_data

TABLES = Path(__file__).parent / "tables"
CITY = EXAMPLES / "san_francisco"
PAIRS = "origin,destination,distance|a,x,1|a,y,5|b,x,7|b,y,2"


@pytest.fixture
def read(tmp_path):
    """Each text is a file, with | between its lines."""

    def saved(name, lines):
        (tmp_path / name).write_text(lines.replace("|", "\n") + "\n", encoding="utf-8")
        return tmp_path / name

    def reader(lines, **options):
        tables = {name: saved(name, options[name]) for name in ("edges", "sites") if name in options}
        return capdom.read_instance(saved("input", lines), **options | tables)

    return reader


def edges(instance):
    return " ".join(sorted("-".join(sorted((instance.nodes[v], instance.nodes[u]))) for v, u in instance.edges()))


def size(instance):
    return len(instance.nodes), instance.edge_count


def optimum(instance):
    best = oracles.exact(instance, time_limit=3_600)
    assert best.status == "optimal"
    return best.cost


def city(within, **options):
    tables = {"sites": CITY / "sites.csv", "edges": CITY / "distances.csv"}
    columns = {"source": "DestinationName", "target": "name", "demand": "POP2000"}
    return capdom.read_instance(CITY / "tracts.csv", **tables | columns | options, within=within)


def test_san_francisco():
    assert (size(city(5_000)), optimum(city(5_000))) == ((221, 907), 8)
    assert optimum(city(5_000, capacity=120_000, max_copies=1)) == 9
    assert city(5_000, id="NAME") == city(5_000)
    assert len(city(5_000).coordinates) == 221
    with pytest.raises(InfeasibleError, match=r"'060750610.00' .* nearest, 'Store_14', is at 4644.845691362354"):
        capdom.solve(city(4_000))
    with pytest.raises(InputError, match="all pairs of 205 sources and 16 targets"):
        city(None)
    with pytest.raises(InputError, match=r"'Store_1'.* it is a site, but sources must be clients"):
        city(5_000, source="name", target="DestinationName")
    with pytest.raises(InputError, match="id='NAME' names the column that has it"):
        city(5_000, id="OBJECTID")


@pytest.mark.parametrize(
    ("name", "question", "answer", "wanted", "cost"),
    [
        ("od_unreachable.csv", "no value in some rows.*within=.*every_row=True", {"within": "inf"}, (5, 3), 200),
        ("od_covered01.csv", "where='covered'.*every_row=True", {"where": "covered"}, (5, 3), 200),
        ("od_covered01.csv", "where='covered'", {"every_row": True}, (5, 6), 100),
        ("od_arcgis_overlap.csv", "numbered apart.*two_sided=True", {"two_sided": True}, (6, 4), 2),
        ("cover_rect_bare3.csv", "two_sided=True", {"two_sided": True}, (9, 9), 3),
        ("dist_square_twins.csv", "may be distances.*within=", {"within": 45}, (4, 2), 2),
    ],
)
def test_a_question_and_its_answer(name, question, answer, wanted, cost):
    files = {"path": TABLES / name}
    if name in ("od_unreachable.csv", "od_covered01.csv"):
        files = {"path": TABLES / "od_nodes.csv", "edges": TABLES / name}
    with pytest.raises(InputError, match=question):
        capdom.read_instance(**files)
    instance = capdom.read_instance(**files, **answer)
    assert (size(instance), optimum(instance)) == (wanted, cost)


@needs_data
@pytest.mark.parametrize(
    ("name", "within", "vertices"),
    [
        ("distances_cartesian.csv", 400, 40),
        ("pairwise_dist.csv", 0.2, 150),
        ("barguzin_distance_matrix.csv", 0.2, 150),
        ("time_matrix_antipolo_rhu.csv", 30, 346),
    ],
)
def test_public_tables(name, within, vertices):
    path = DATA / "distances" / name
    for options, offer in ({}, "within="), ({"within": within}, "two_sided=True"):
        with pytest.raises(InputError, match=offer):
            capdom.read_instance(path, **options)
    assert len(capdom.read_instance(path, within=within, two_sided=True).nodes) == vertices


@needs_data
def test_the_least_radius_with_a_plan():
    folder = DATA / "distances"
    tables = {"sites": folder / "destinations_basic.csv", "edges": folder / "distances_cartesian.csv"}
    assert optimum(capdom.read_instance(folder / "origins_basic.csv", **tables, within=364.7))
    with pytest.raises(InfeasibleError, match=r"is at 364\.7"):
        capdom.solve(capdom.read_instance(folder / "origins_basic.csv", **tables, within=364.6))
    with pytest.raises(InputError, match="holds lists"):
        capdom.read_instance(folder / "covered.csv")


@pytest.mark.parametrize(
    "lines",
    [
        PAIRS,
        PAIRS.replace(",", "\t"),
        PAIRS.replace(",", " , "),
        "a x 1|a y 5|b x 7|b y 2",
        "# by road|a,x,1|a,y,|b,x,NA|b,y,2",
        "from_id,to_id,travel_time|a,x,1.0|a,y,|b,x,|b,y,2.0",
        '"","from_id","to_id","travel_time_p50"|"1","a","x",1|"2","a","y",NA|"3","b","y",2',
        "OriginID,DestinationID,DestinationRank,Total_Minutes|a,x,1,1|a,y,2,<Null>|b,y,1,2e0",
        "link_id,from_node_id,to_node_id,directed,length|1,a,x,1,0.5|2,a,y,0,9|3,b,y,1,2",
        "InputID;TargetID;Distance|a;x;1,5|a;y;1.000,5|b;y;2,000",
        "facility,demand,dij|x,a,1|y,a,5|y,b,2",
        "client_id,site_id,demand,km|a,x,9,1|a,y,9,5|b,y,9,2",
        f"{PAIRS}||,,|origin,destination,distance|b,x,inf",
        ",x,y|a,1,5|b,7,2",
        "Minutes by car|tract;x;y|a;1,5;|b;-;2",
        "x y|a 1 5|b 7 2",
        "tract;x;y|a;1,5;1 250,5|b;2 300;2",
        "origin;destination;value|a;x;1,5|a;y;1 250,5|b;y;2",
    ],
)
def test_layouts_with_two_sides(read, lines):
    instance = read(lines, within=2, two_sided=True)
    assert (instance.nodes, edges(instance)) == (("a", "b", "x", "y"), "a-x b-y")
    assert (instance.demand, instance.capacity) == ((1, 1, 0, 0), (0, 0, None, None))
    assert read("id|a|b", sites="id|x|y", edges=lines, within=2) == instance


@pytest.mark.parametrize(
    "lines",
    [
        ",a,b,c|a,0,1,9|b,1,0,2|c,9,2,0",
        ",c,a,b|a,9,0,1|b,2,1,0|c,0,9,2",
        ",a,b,c|a,,,|b,1,,|c,9,2,",
        ",a,b,c|a,0,1,9|b,0,0,2|c,0,0,0",
        ",a,b,c|a|b,1|c,9,2",
        "a,b,c|0,1,9|1,0,2|9,2,0",
        "a 0|b 1 0|c 9 2 0",
        "a 0 1 9|b 0 2|c 0",
        "3|a 0 1 9|b 1 0 2|c 9 2 0",
        "from,to,km|a,b,1|a,c,9|b,c,2",
        "from,to,km|a,a,0|a,b,1|a,c,9|b,a,1|b,b,0|b,c,2|c,a,9|c,b,2|c,c,0",
    ],
)
def test_layouts_with_one_side(read, lines):
    instance = read(lines, within=2)
    assert (sorted(instance.nodes), edges(instance)) == (["a", "b", "c"], "a-b b-c")


def test_a_triangle_counts_both_ways_on_two_sides_too(read):
    assert size(read(",a,b,c|a,,,|b,1,,|c,9,2,", within=2, two_sided=True)) == (6, 7)


@pytest.mark.parametrize("column", range(3))
@pytest.mark.parametrize("row", range(4))
@pytest.mark.parametrize("header", ["", "north;south;east|"])
def test_one_odd_cell_does_not_turn_distances_into_labels(read, header, row, column):
    def with_cell(cell):
        cells = [[f"{3 * v + u},5" for u in range(3)] for v in range(4)]
        cells[row][column] = cell
        return read(header + "|".join(map(";".join, cells)), within=20, two_sided=True)

    assert with_cell("1 250,5") == with_cell("1250,5")
    assert size(with_cell("1 250,5")) == (7, 11)
    with pytest.raises(InputError, match=f"line {row + 1 + bool(header)}: the distance '#DIV/0!' is not a number"):
        with_cell("#DIV/0!")


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        ("depot,1.5,9.5|1,9.5,2.5|2,9.5,9.5", "client:1-site:1 client:depot-site:0"),
        ("district,x,y|19,1.5,9.5|2A,9.5,2.5|21,9.5,9.5", "19-x 2A-y"),
        ("id,19,2A,21|a,1,9,9|b,9,2,9", "19-a 2A-b"),
        ("19,2A,21|1.5,9.5,9.5|9.5,2.5,9.5", "0-19 1-2A"),
    ],
)
def test_a_name_among_numbered_labels(read, lines, wanted):
    assert edges(read(lines, within=3, two_sided=True)) == wanted


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        ("tract,Harbour,Times Square|a,1,9|b,9,2", "Harbour-a Times Square-b"),
        (",Point Reyes,Harbour|0,1,9|1,9,2", "0-Point Reyes 1-Harbour"),
    ],
)
def test_a_site_that_is_named_like_a_column_of_a_table(read, lines, wanted):
    with pytest.raises(InputError, match="give format='matrix'"):
        read(lines, within=2, two_sided=True)
    assert edges(read(lines, within=2, two_sided=True, format="matrix")) == wanted


def test_a_matrix_without_labels_follows_the_order_of_the_tables(read):
    tables = {"sites": "id|y|x", "edges": "1.5,9.5|9.5,1.5|9.5,0.5"}
    assert edges(read("id|c|a|b", **tables, within=2)) == "a-x b-x c-y"
    with pytest.raises(InputError, match=r"3 rows without labels, but .* has 2 rows"):
        read("id|c|a", **tables, within=2)


@pytest.mark.parametrize(
    ("distance", "radius", "is_kept"),
    [
        ("0.3", 0.3, True),
        ("0.30000000000000000001", "0.3", False),
        ("0.29999999999999999999", "0.3", True),
        ("0.33333333333333333334", "1/3", False),
        ("9007199254740993", 2**53, False),
        ("1e-400", 0, False),
        ("0." + "0" * 60 + "1", 0, False),
        ("0", 0, True),
        ("5.", 5, True),
        ("", "inf", False),
        ("Infinity", "inf", False),
        ("1e400", "inf", True),
        ("1.7e308", "inf", True),
        ("1e400", "1e400", True),
        ("2e400", "1e400", False),
        ("1e400", 5, False),
    ],
)
def test_the_radius_is_exact(read, distance, radius, is_kept):
    assert read(f"source,target,distance|a,b,{distance}", within=radius).edge_count == is_kept


def test_sides_that_are_numbered_apart_stay_apart(read):
    pairs = "from,to,km|1,1,4|1,2,9|2,1,9|2,2,3"
    with pytest.raises(InputError, match="from '1' to '1' is not 0"):
        read(pairs, within=5)
    instance = read("id,demand,cost|1,3,7|2,4,7", sites="id,cost,demand|1,5,9|2,6,9", edges=pairs, within=5)
    assert edges(instance) == "client:1-site:1 client:2-site:2"
    assert (instance.demand, instance.cost[2:]) == ((3, 4, 0, 0), (5, 6))
    assert {"clients: these columns do not apply: 'cost'", "sites: these columns do not apply: 'demand'"} < {
        *instance.notes
    }
    assert size(read(pairs, within=5, two_sided=False)) == (2, 0)


def test_limits_on_copies_are_for_the_sites_alone(read):
    instance = read(PAIRS, within=2, two_sided=True, min_copies=1, max_copies=2)
    assert (instance.min_copies, instance.max_copies) == ((0, 0, 1, 1), (None, None, 2, 2))


def test_a_pair_that_is_in_reach_only_one_way(read):
    uphill = ",a,b|a,0,2|b,9,0"
    with pytest.raises(InputError, match="'a' reaches 'b' but not the other way round"):
        read(uphill, within=5)
    assert edges(read(uphill, within=5, two_sided=False)) == "a-b"
    both = "client:a-site:a client:a-site:b client:b-site:b"
    assert edges(read(uphill, within=5, two_sided=True)) == both
    assert edges(read("id|a|b", edges=uphill, within=5, two_sided=True)) == both


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        (PAIRS, {}, "all pairs of 2 sources and 2 targets"),
        ("a b 1|a c 2|a d 3|b c 4|b d 5|c d 6", {}, "all pairs"),
        ("a,b,1|b,c,|c,d,2", {}, "no value in some rows"),
        ("a b 1|b c 0|c d 1", {}, "where='3'"),
        ("source,target,ok|a,b,TRUE|b,c,FALSE", {}, "where='ok'"),
        ("source,target,ok|a,b,1|b,c,", {}, "and empty cells"),
        (",site1,site2,site3|a,1,2,3|b,4,5,6", {}, "within="),
        ("client,site1,site2|a,1.5,2.5|b,4.5,5.5", {}, "within="),
        ("1 5 9 3 7|2 6 8 4 1|9 9 2 3 5|7 1 1 4 4", {}, "within="),
        (",a,b,c|a,0,,4|b,,0,0|c,4,0,0", {}, "may be distances"),
        ("id,demand,supply|a,1,2|b,2,1|c,1,1", {}, "a table of nodes"),
        ("site,demand,cost|a,1,2|b,2,1|c,1,1", {}, "a table of nodes"),
        (",a,b,c|a,0,4,0|b,4,0,0|c,0,0,0", {"within": 5}, "most entries are 0"),
        (",x,y|a,1,5|Total,1,5", {"within": 5, "two_sided": True}, "'Total' looks like the label of totals"),
        (",x,y|a,1,5|Mean,1,5", {"within": 5, "two_sided": True}, "'Mean' looks like the label of totals"),
        (",x,y|,km,km|a,1,5|b,7,2", {"within": 5, "two_sided": True}, "line 2: this row has no label"),
        ("id|a|b", {"sites": "id|x|y", "edges": ",s1,s2|a,1,5|b,7,2", "within": 5}, "delete the labels of .* columns"),
        ("from,to,km", {"within": 5}, "no rows below the header"),
        (PAIRS, {"within": 2}, "two_sided=True .* two_sided=False"),
        (PAIRS, {"within": -1}, "is negative"),
        (PAIRS, {"within": "5 km"}, "is not a number; give it in the table's own unit"),
        (PAIRS, {"distance": "distance"}, "needs within="),
        (PAIRS, {"within": 1, "every_row": True}, "cannot go with"),
        (PAIRS, {"within": 1, "distance": "km"}, "no such column; beside the ids it has 'distance'"),
        (PAIRS, {"where": "distance"}, "line 3: distance '5' is not 0 or 1"),
        (PAIRS, {"sites": "id|x"}, "needs edges="),
        ("from,to,km,minutes|a,b,1,2", {"within": 1}, "any of the columns 'km', 'minutes'"),
        ("from,to,ok|a,b,1|b,c,0", {"within": 1}, "no column looks like a distance"),
        ("from,to,km|a,b,1|b,c,-1", {"within": 1}, "line 3: km '-1' is negative"),
        ("from,to,km|a,b,1|b,c,far", {"within": 1}, "line 3: km 'far' is not a number"),
        ("from,to,km|a,b,1|b,c,1.2.3", {"within": 1}, "line 3: km '1.2.3' is not a number"),
        ("from;to;km|a;b;1.234", {"within": 2}, "is ambiguous"),
        ("from,to,km|a,b,1|b,c,1,5", {"within": 1}, "line 3: 4 cells"),
        ("here,there,km|a,b,1", {"within": 1}, "source=... and target=..."),
        ("p ds 2 1|1 2", {"within": 1}, "is for an edge table or a matrix, and this is read as dimacs"),
        ("4 7 9|8 2 6|5 5 1|3 9 8", {"within": 5, "two_sided": True}, "format='edges' or format='matrix'"),
        (",x,y|a,1,5|b,7,2", {"two_sided": True}, "not only 0 and 1"),
        (",a,b,c|a,0,1,0|b,1,0,1|c,0,1,0", {"within": 1}, "only 0 and 1"),
        (",a,b,c|a,0,4,9|b,4,0|c,9,2,0", {"within": 5}, "line 3: expected a row of 3 entries"),
        (",a,St B|a,0,4|Saint B,4,0", {"within": 5}, "the row 'Saint B' has no column"),
        ("id,demand,x1,x2|a,3,4,5|b,6,7,8", {"within": 5, "two_sided": True}, "a site named 'demand'"),
        ("id,lat,lon,x1|a,3,4,5|b,6,7,8", {"within": 5, "two_sided": True}, "a site named 'lat'"),
        (",id,x,y|0,11,1,9|1,12,9,2", {"within": 5, "two_sided": True}, "the column 'id' may hold their ids"),
        (",ward,x|1,11,1.5|2,12,9.5|3,14,2.5", {"within": 5, "two_sided": True}, "'ward' may hold their ids"),
        ("tract,x,y|a,?,5|b,7,2|c,4,4", {"within": 5, "two_sided": True}, "line 2: the distance '.' is not a number"),
        ("a,1.5,?,3.5|b,7.5,2.5,1.5", {"within": 5, "two_sided": True}, "line 1: the distance '.' is not a number"),
        (",A,B|a,3,4|b,4,5", {"within": 5}, "from 'a' to 'a' is not 0"),
        (",x,y|a,1,5|b,7,2", {"within": 5}, "no id stands among both the rows and the columns"),
        ("id|a|b", {"sites": "id|x", "edges": PAIRS, "within": 1}, "line 3: unknown vertex 'y'"),
        ("id|a|x|y", {"edges": PAIRS, "within": 1}, "line 4: unknown vertex 'b'"),
    ],
)
def test_refusals(read, lines, options, cause):
    with pytest.raises(InputError, match=cause):
        read(lines, **options)


@pytest.mark.parametrize(
    "lines",
    [
        "source,target,weight|a,b,1|b,c,2|a,c,3",
        "source,target,length|a,b,1.5|b,c,2|c,d,3",
        "source,target,weight|h,a,1|h,b,2|h,c,3|h,d,4|h,e,5|h,f,6",
        "node1,node2,name1,name2|1,2,a,b|2,3,b,c",
        "id1,id2,id|1,2,7|2,3,8",
        "origin,destination,km|0607.01,x,1|0607.02,y,2",
        "u,v,key,oneway,length|1,2,0,True,5.5|2,3,1,False,7.5",
    ],
)
def test_an_ordinary_weighted_edge_list_names_its_unused_columns(read, lines):
    instance = read(lines)
    assert instance.edge_count == lines.count("|")
    assert f"not used: {', '.join(map(repr, lines.partition('|')[0].split(',')[2:]))}" in instance.notes[-2]


def test_distances_for_many_pairs_but_not_for_most(read):
    """Two towns of 12 places along a road, with no distance from one town to the other."""
    rows = [f"{town}{v},{town}{u},{v - u}.5" for town in "ab" for v in range(12) for u in range(v)]
    with pytest.raises(InputError, match=r"132 pairs of only 24 places.*within=.*every_row=True"):
        read("|".join(["from,to,miles", *rows]))
    assert size(read("|".join(["from,to,miles", *rows]), within=2)) == (24, 22)
    assert size(read("|".join(["from,to,weight", *rows]))) == (24, 132)


def test_a_grid_of_roads_with_their_lengths_is_an_edge_list(read):
    steps = (0, 1), (1, 0), (1, 1)
    rows = [f"{x}_{y},{x + dx}_{y + dy},{x + y + 1}.5" for x in range(9) for y in range(9) for dx, dy in steps]
    assert size(read("|".join(["from,to,length", *rows]))) == (100, 243)


@pytest.mark.parametrize("columns", ["POP2000,area", "demand_kg,area", "Lat_dd,Lon_dd", "X,Y"])
def test_columns_of_values_do_not_pass_for_sites(read, columns):
    lines = f"id,{columns},north,south|a,3.5,1.5,1.5,9.5|b,1.5,2.5,9.5,1.5"
    with pytest.raises(InputError, match=f"a site named '{columns.split(',')[0]}'.*format='matrix'"):
        read(lines, within=2, two_sided=True)
    assert size(read(lines, within=2, two_sided=True, format="matrix")) == (6, 4)


@pytest.mark.parametrize("columns", ["demand 1,demand 2,demand 3", "x,y,z"])
def test_labels_of_one_make_are_places(read, columns):
    assert size(read(f",{columns}|a,1,5,9|b,7,2,9", within=2, two_sided=True)) == (5, 2)


@pytest.mark.parametrize("column", ["demand_id", "DemandID", "demand_point"])
def test_a_column_of_ids_is_no_misspelt_demand(read, column):
    tables = {"sites": "site_id|x|y", "edges": f"site_id,{column},dij|x,7,1|x,8,9|y,7,9|y,8,2"}
    instance = read(f"{column},demand_name|7,mill|8,farm", **tables, within=2)
    assert (edges(instance), instance.demand) == ("7-x 8-y", (1, 1, 0, 0))
    with pytest.raises(InputError, match="there is 'demand_per_node'"):
        read(f"{column},demand_per_node|7,3|8,4", **tables, within=2)


def test_a_matrix_with_a_row_for_each_site(read):
    matrix, swapped = ",c,a,b|y,9,9,2|x,1,1,9", {"source": "columns", "target": "rows", "within": 2}
    assert "sites ('c', 'a', 'b'); source='columns'" in read(matrix, within=2, two_sided=True).notes[0]
    instance = read(matrix, **swapped, two_sided=True)
    assert (instance.nodes, instance.demand) == (("c", "a", "b", "y", "x"), (1, 1, 1, 0, 0))
    assert edges(instance) == "a-x b-y c-x"
    assert read("id|c|a|b", sites="id|y|x", edges=matrix, **swapped) == instance
    assert read("id|c|a|b", sites="id|y|x", edges="9.5,9.5,1.5|0.5,0.5,9.5", **swapped) == instance
    with pytest.raises(InputError, match=r"it is a site, .* give source='columns' with target='rows'"):
        read("id|c|a|b", sites="id|y|x", edges=matrix, within=2)
    with pytest.raises(InputError, match="leave out source='columns'"):
        read("id|y|x", sites="id|c|a|b", edges=matrix, **swapped)
    with pytest.raises(InputError, match=r"3 columns without labels, but .* has 2 rows"):
        read("id|c|a", sites="id|y|x", edges="9.5,9.5,1.5|0.5,0.5,9.5", **swapped)
    with pytest.raises(InfeasibleError, match="'b' has no site in reach: its nearest, 'y', is at 2"):
        capdom.solve(read(matrix, **swapped | {"within": 1}, two_sided=True))
    with pytest.raises(InfeasibleError, match="is at 2; if the rows are the sites, give source='columns'"):
        capdom.solve(read(matrix, within=1, two_sided=True))
    assert edges(read("rows,columns,km|x,a,1|y,a,9", **swapped, two_sided=True)) == "a-x"


def test_ids_that_differ_only_in_letter_case_get_a_note(read):
    assert "'x' and 'X' differ only" in " ".join(read(f"{PAIRS}|c,X,1", within=2, two_sided=True).notes)


def test_the_format_edges_still_takes_every_row(read):
    assert size(read(PAIRS.replace("origin,destination", "from,to"), format="edges")) == (4, 4)


@pytest.mark.parametrize(
    ("nodes", "options", "cause"),
    [
        ("id|a|b", {"sites": "id|x|y"}, "'b' has no site in reach: its nearest, 'y', is at 2; .* of 2 such clients"),
        ("id|a|b", {"sites": "id,max_copies|x,1|y,0"}, "'b' .* nearest, 'x', is at 7"),
        ("id|a|b|c", {"sites": "id|x|y"}, "'c' .* no distance from it to any site"),
        ("id,demand,capacity|a,0,9|b,0,9|x,0,0|y,1,0", {}, "'y' .* nearest, 'b', is at 2"),
    ],
)
def test_a_client_with_nothing_in_reach(read, nodes, options, cause):
    instance = pickle.loads(pickle.dumps(read(nodes, edges=PAIRS, within=0.5, **options)))
    with pytest.raises(InfeasibleError, match=cause) as raised:
        capdom.solve(instance)
    assert len(raised.value.shortage.clients) == 1
    assert capdom.solve(replace(instance, demand=(0,) * len(instance.nodes))).cost == 0


def test_an_unused_cell_may_be_long(read):
    outline = f'"{"1 2, " * 150_000}"'
    assert size(read(f"id,shape|a,{outline}|b,", edges=f"source,target,shape|a,b,{outline}")) == (2, 1)
    assert size(read(f"source,target,shape|a,b,{outline}|b,c,")) == (3, 2)


@pytest.mark.parametrize("piece", [7, 64])
def test_where_a_piece_ends_makes_no_difference(tmp_path, monkeypatch, piece):
    rows = [f'é{v},{"long" * (u * 5)}{u},{v * u},"two\r\nlines, {v}"' for v in range(9) for u in range(4)]
    rows += [f'w{v},"{u}",{v + u}.5,' for v in range(9) for u in range(4)]
    content = "\r\n".join(["junk", "from,to,km,note", *rows])
    (path := tmp_path / "table.gz").write_bytes(gzip.compress(content.encode("utf-16")))
    whole = capdom.read_instance(path, within=6, two_sided=True, skip_lines=1)
    monkeypatch.setattr(text, "_PIECE", piece)
    assert capdom.read_instance(path, within=6, two_sided=True, skip_lines=1) == whole
    assert size(whole) == (25, 41)


def test_memory_follows_the_rows_that_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_PIECE", 2**15)
    peaks = []
    for side in 100, 400:
        rows = (f"c{v},s{u},{abs(v - u)}.25\n" for v in range(side) for u in range(side))
        (path := tmp_path / "table").write_text("origin,destination,distance\n" + "".join(rows))
        tracemalloc.start()
        assert capdom.read_instance(path, within=1, two_sided=True).edge_count == side
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


@pytest.mark.parametrize("header", ["", "source,target|"])
def test_too_many_vertices_are_refused_before_the_rest_is_read(read, monkeypatch, header):
    for module in building, edge_lists:
        monkeypatch.setattr(module, "MAX_VERTICES", 10)
    monkeypatch.setattr(text, "_PIECE", 64)
    with pytest.raises(InputError, match=re.escape("more than the limit of 10 vertices")):
        read(header + "|".join(f"{v},{v + 1}" for v in range(100)) + "|broken")
