"""Files that invite a right answer about the wrong graph, and their kinds. Those in doubtful/ are constructed."""

import json
import warnings
from itertools import product
from pathlib import Path
from random import Random

import networkx as nx
import pytest

import capdom
import oracles
from capdom import InputError, InputWarning
from tests.support import DATA, needs_data

DOUBTFUL = Path(__file__).parent / "doubtful"


def opened(name, **options):
    tables = {key: DOUBTFUL / options[key] for key in ("edges", "sites") if key in options}
    return capdom.read_instance(DOUBTFUL / name, **options | tables)


def size(instance):
    return len(instance.nodes), instance.edge_count


def edges(instance):
    return " ".join(sorted("-".join(sorted((instance.nodes[v], instance.nodes[u]))) for v, u in instance.edges()))


def lines(rows, mark=" "):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("name", "options", "question"),
    [
        ("sides_one_pair_missing.csv", {}, "7 pairs of 4 sources and 2 targets.*within="),
        ("sides_one_pair_missing.csv", {"within": 10}, "two_sided=True.*two_sided=False"),
        ("grid_triples.txt", {}, "format='hitting-set'.*format='counted-edges'"),
        ("few_distances.txt", {}, "format='edges'.*within="),
        ("few_distances.txt", {"within": 1}, "14 rows and 5 columns; give two_sided=True"),
        ("setcover.txt", {}, "format='or-library'"),
        ("osrm_table.json", {}, "'durations'.*within="),
        ("directed.d6", {}, "digraph6"),
        ("nauty_listg.txt", {}, "nauty's listg"),
    ],
)
def test_a_question(name, options, question):
    with pytest.raises(InputError, match=question):
        opened(name, **options)


@pytest.mark.parametrize(
    ("name", "options", "wanted", "cost"),
    [
        ("sides_one_pair_missing.csv", {"within": 40, "two_sided": True}, (6, 7), 1),
        ("grid_triples.txt", {"format": "hitting-set"}, (15, 18), 3),
        ("few_distances.txt", {"within": 2, "two_sided": True}, (19, 20), 4),
        ("demand_in_pairs.csv", {"within": 5, "two_sided": True, "capacity": 20, "demand": "demand"}, (4, 2), 4),
        ("two_ids/clients.csv", {"sites": "two_ids/sites.csv", "edges": "two_ids/pairs.csv", "within": 10}, (4, 3), 3),
        ("one_site/n.csv", {"sites": "one_site/s.csv", "edges": "one_site/e.csv", "within": 5}, (3, 2), 1),
        ("gmns", {}, (2, 1), 1),
        ("osrm_table.json", {"within": 60}, (3, 1), 2),
        ("setcover.txt", {"format": "or-library"}, (7, 6), 2),
    ],
)
def test_its_right_value(name, options, wanted, cost):
    instance = opened(name, **options)
    assert (size(instance), oracles.exact(instance, time_limit=3_600).cost) == (wanted, cost)


@needs_data
def test_a_public_set_cover_that_has_lost_its_costs():
    """This copy has OR-Library's rows, but 400 other numbers in place of the 1,000 costs."""
    with pytest.raises(InputError, match="does not bear out its counts"):
        capdom.read_instance(DATA / "misread" / "scp41.txt", format="or-library")


def test_sets_are_never_taken_for_edges(read):
    random = Random(0)
    for _ in range(40):
        elements, count, width = random.randint(6, 40), random.randint(3, 30), random.choice((3, 3, 4))
        sets = [random.sample(range(1, elements + 1), width) for _ in range(count)]
        sets = random.choice((sets, list(map(sorted, sets))))
        for header in [], [(elements, count)], [(count, elements)], [(elements,)]:
            with pytest.raises(InputError):
                read(lines(header + sets))
        wanted = " ".join(sorted(f"{u}-set:{v}" for v, members in enumerate(sets, 1) for u in members))
        assert edges(read(lines([("c", "random"), ("p hs", elements, count), *sets]))) == wanted


def test_a_set_cover_is_read_only_when_it_is_named(read):
    random = Random(0)
    for _ in range(100):
        costs = [random.randint(1, 9) for _ in range(random.randint(5, 12))]
        rows = [random.sample(range(1, len(costs) + 1), random.randint(1, 4)) for _ in range(random.randint(2, 9))]
        body = random.choice(([(len(row), *row) for row in rows], [part for row in rows for part in ([len(row)], row)]))
        content = lines([(len(rows), len(costs)), costs, *body])
        with pytest.raises(InputError):
            read(content)
        instance = read(content, format="or-library", capacity=2)
        assert edges(instance) == " ".join(sorted(f"{u}-row:{v}" for v, row in enumerate(rows, 1) for u in row))
        assert instance.cost == (0,) * len(rows) + tuple(costs)
        assert instance.capacity == (0,) * len(rows) + (2,) * len(costs)


@pytest.mark.parametrize(
    ("content", "format", "cause"),
    [
        ("p hs 3 2\n1 2\n", None, "promises 2 sets, but the file has 1"),
        ("p hs 3 1\n1 4\n", None, "line 2: unknown vertex '4'"),
        ("1 2 3\n", "hitting-set", "numbers of elements and of sets"),
        ("1 2\n5 5\n2 1\n", "or-library", "ends before the end of row 1"),
        ("1 2\n5 5\n1 1\n2\n", "or-library", "line 4: the file goes on"),
        ("1 2\n5 5\n1 3\n", "or-library", "line 3: unknown vertex '3'"),
        ('{"durations": [[0, 1], [1]]}', None, "differ in length"),
        ('{"durations": 5}', None, "a list of numbers for each source"),
    ],
)
def test_a_broken_file(read, content, format, cause):
    with pytest.raises(InputError, match=cause):
        read(content, format=format)


def test_small_sets_under_their_suffix_are_not_taken_for_edges(read):
    with pytest.raises(InputError, match="no line 'p hs'; format='hitting-set'"):
        read("4 3\n1 2\n1 3 4\n2 3\n", "sets.hgr")
    assert size(read("4 3\n1 2\n1 3 4\n2 3\n", "sets.hgr", format="hitting-set")) == (7, 7)


def test_a_pace_solution_names_the_elements_of_a_hitting_set(read, tmp_path):
    instance = read("p hs 3 2\n1 2\n2 3\n")
    capdom.write_solution(capdom.solve(instance), tmp_path / "plan.sol")
    assert (tmp_path / "plan.sol").read_text() == "1\n2\n"


def test_a_matrix_of_few_fractions_is_never_taken_for_edges(read):
    random = Random(0)
    for _ in range(100):
        values, width = [f"{value}.5" for value in range(random.randint(2, 6))], random.randint(2, 6)
        with pytest.raises(InputError):
            read(lines(random.choices(values, k=width) for _ in range(random.randint(20, 40))))


@pytest.mark.parametrize("share", [1, 0.99, 0.8, 0.2])
@pytest.mark.parametrize("options", [{}, {"within": 20}])
@pytest.mark.parametrize("site", ["school{}", "{}"])
def test_sides_do_not_depend_on_how_many_pairs_are_listed(read, share, options, site):
    random = Random(0)
    pairs = [(v, site.format(u), random.randint(1, 60)) for v, u in product(range(37), range(20))]
    content = lines([("origin", "destination", "minutes"), *random.sample(pairs, int(share * len(pairs)))], ",")
    if options or site != "{}" or share > 0.2:  # else it is as sparse as a network of roads
        with pytest.raises(InputError, match="two_sided=True" if options else "within="):
            read(content, **options)
    assert len(read(content, within=20, two_sided=True).nodes) >= 56


@pytest.mark.parametrize("loop", [None, "NA"])
def test_sides_that_are_numbered_apart_with_no_distance_between_equal_numbers(read, loop):
    pairs = [(v, u, 5 if v != u else loop) for v, u in product(range(9), range(5)) if v != u or loop]
    with pytest.raises(InputError, match="numbered apart"):
        read(lines([("from", "to", "km"), *pairs], ","), within=9)


def test_tracts_with_a_decimal_point_stay_ids_where_a_distance_equals_one(read):
    pairs = [(f"{v}.01", u, f"{v * u}.01") for v, u in product(range(1, 7), range(1, 7))]
    assert size(read(lines(pairs, ","), within=40, two_sided=True)) == (12, 36)


def test_values_in_the_table_of_pairs(read):
    table = "client,site,km,pupils,seats\na,P,1,30,7\na,Q,9,30,8\nb,P,2,50,7\n"
    options = {"within": 5, "two_sided": True, "demand": "pupils", "capacity": "seats"}
    instance = read(table, **options)
    assert (instance.demand, instance.capacity) == ((30, 50, 0, 0), (0, 0, 7, 8))
    assert "not used" not in " ".join(instance.notes)
    with pytest.raises(InputError, match="line 5: client 'b' has another pupils than in its first row"):
        read(table + "b,Q,9,51,8\n", **options)


def test_two_columns_that_could_hold_the_ids(read, tmp_path):
    (table := tmp_path / "edges.csv").write_text("source,target\na,b\n")
    with pytest.raises(InputError, match=r"id=\.\.\. names another"):
        read("pupil,friend,demand\na,b,1\nb,a,2\n", edges=table)


def test_osrm_s_places_follow_the_order_of_the_tables(read, tmp_path):
    table = {"code": "Ok", "durations": [[5, 50], [50, None]], "distances": [[900, 9], [9, 900]]}
    (tmp_path / "table.json").write_text(json.dumps(table))
    (tmp_path / "sites.csv").write_text("id\ny\nx\n")
    tables = {"sites": tmp_path / "sites.csv", "edges": tmp_path / "table.json", "within": 10}
    assert edges(read("id\na\nb\n", **tables, distance="durations")) == "a-y"
    assert edges(read("id\na\nb\n", **tables, distance="distances")) == "a-x b-y"
    with pytest.raises(InputError, match="any of the columns 'durations', 'distances'"):
        read("id\na\nb\n", **tables)


@pytest.mark.parametrize(
    "content",
    [
        "TOWN,ASH,ELM,OAK|ash,0,1,9|elm,1,0,2|oak,9,2,0",
        "oak,elm,ash,town|9,1,0,ash|2,0,1,elm|0,2,9,oak",
        "ash,elm,oak,|0,1,9,ash|1,0,2,elm|9,2,0,oak",
        "town,ash,elm,oak,Remarks|ash,0,1,9,checked|elm,1,0,2,|oak,9,2,0,by bus",
    ],
)
def test_a_square_matrix_as_a_spreadsheet_has_it(read, content):
    instance = read(content.replace("|", "\n"), within=2)
    assert (sorted(instance.nodes), edges(instance)) == (["ash", "elm", "oak"], "ash-elm elm-oak")
    assert ("not used: 'Remarks'" in " ".join(instance.notes)) == ("Remarks" in content)


@pytest.mark.parametrize(
    "content",
    [
        "id,NORTH,SOUTH|1,1.5,9|2,9,2",
        "south,north,id|9.5,1,1|2,9,2",
        "id,north,south,county|1,1,9,Kent|2,9,2,Kent",
    ],
)
def test_a_matrix_between_two_tables_as_a_spreadsheet_has_it(read, tmp_path, content):
    (tmp_path / "sites.csv").write_text("id\nnorth\nsouth\n")
    (tmp_path / "matrix.csv").write_text(content.replace("|", "\n"))
    tables = {"sites": tmp_path / "sites.csv", "edges": tmp_path / "matrix.csv", "within": 2}
    assert edges(read("id\n1\n2\n", **tables)) == "1-north 2-south"


def test_a_site_that_is_named_like_an_id_stays_a_site(read):
    assert edges(read("Reno NV,Boise ID\n1.5,9\n9.5,2\n", within=2, two_sided=True)) == "0-Reno NV 1-Boise ID"


def test_an_adjacency_matrix_with_its_header_in_capitals(read):
    assert edges(read(",ASH,ELM,OAK\nash,0,1,0\nelm,1,0,1\noak,0,1,0\n")) == "ash-elm elm-oak"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("tract,north,south,east|a,1,#DIV/0!,2|b,2,#DIV/0!,3", "'#DIV/0!' is not a number"),
        ("tract,north,south,east|a,1,5km,2|b,2,6km,3", "'5km' is not a number"),
        ("tract,north,south,east|a,1,far,2|b,2,6,3", "'far' is not a number"),
        ("pupil,score,school|a,5,P|b,7,Q", "'P' is not a number"),
        ("north,south,id|1,5.5,11|7,2.5,12|3,4.5,13", "labels or entries|a site named 'id'"),
        ("north,south,tract|1.5,5,11|7.5,2,12", "a site named 'tract'"),
        ("ward,north,south,name|1,4,5,ash|2,7,2,elm", "labels or entries"),
    ],
)
def test_a_column_that_is_no_mere_remark_is_not_dropped(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content.replace("|", "\n"), within=5, two_sided=True)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("misspelt_column", "'max_copys' is not read; did you mean .* 'max_copies'"),
        ("misspelt_key.json", "'Inseparable' is not read; did you mean .* 'inseparable'"),
    ],
)
def test_a_near_miss_in_an_instance(name, note):
    with pytest.warns(InputWarning, match=note):
        opened(name)


@pytest.mark.parametrize(
    ("content", "miss"),
    [
        ('{"inseparable": true, "nodes": [{"id": 1}], "edges": []}', "inseparable"),
        ('{"graph": {"max_copies": 1}, "nodes": [{"id": 1}], "edges": []}', "max_copies"),
        ('{"graph": {"ancor": 1}, "nodes": [{"id": 1}], "edges": []}', "ancor"),
        ('{"nodes": [{"id": 1, "inseparable": true}], "edges": []}', "inseparable"),
        ('{"nodes": [{"id": 1, "kapacity": 3}], "edges": []}', "kapacity"),
        ('{"nodes": [{"id": 1, "max_copies": 1}, {"id": 2, "max_copys": 1}], "edges": []}', "max_copys"),
        ("graph [ unseparable 1 node [ id 1 ] ]", "unseparable"),
        ("\n".join(nx.generate_graphml(nx.Graph(Inseparable=True))), "Inseparable"),
    ],
)
def test_a_near_miss_anywhere(read, content, miss):
    with pytest.warns(InputWarning, match=f"'{miss}' is not read"):
        read(content)


def test_other_names_are_no_near_misses():
    graph = nx.Graph(name="roads", crs="WGS84")
    graph.add_node(1, host=1, order=2, demand_id=3, copies=4, city="x")
    with warnings.catch_warnings(action="error"):
        assert "did you mean" not in " ".join(capdom.from_networkx(graph).notes)


def test_a_near_miss_in_a_solution(run, tmp_path):
    (plan := tmp_path / "plan.json").write_text('{"copies": {"1": 1}, "Cost": 0, "asignment": [], "author": "me"}')
    instance = opened("gmns")
    with pytest.warns(InputWarning) as seen:
        capdom.read_solution(plan, instance)
    assert [str(one.message).split("'")[1::2] for one in seen] == [["Cost", "cost"], ["asignment", "assignment"]]
    assert "'asignment' is not read" in run("verify", DOUBTFUL / "gmns", plan).err
    plan.write_text('{"copeis": {"1": 1}}')
    with pytest.raises(InputError, match="needs the key 'copies'; 'copeis' is not read"):
        capdom.read_solution(plan, opened("gmns"))
