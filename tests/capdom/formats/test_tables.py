import gzip
from fractions import Fraction as F

import pytest

import capdom
from capdom import InputError

NODES = "id,cost,capacity,demand\n007,1234.5,inf,0.25\nIsère,2,3000000,1\n"
EDGES = "source,target\n007,Isère\n"


@pytest.fixture
def read(tmp_path):
    def reader(nodes, edges=EDGES, **options):
        for name, content in (("nodes.csv", nodes), ("edges.csv", edges)):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return capdom.read_instance(tmp_path, **options)

    return reader


def test_the_clean_table(read, tmp_path):
    instance = read(NODES)
    assert instance.nodes == ("007", "Isère")
    assert (instance.cost, instance.capacity, instance.demand) == ((F(2469, 2), 2), (None, 3_000_000), (F(1, 4), 1))
    assert capdom.read_instance(tmp_path / "nodes.csv", edges=tmp_path / "edges.csv") == instance


@pytest.mark.parametrize(
    "saved",
    [
        NODES.encode("utf-8-sig"),
        NODES.encode("utf-16"),
        NODES.encode("utf-16-le"),
        NODES.encode("cp1252"),
        gzip.compress(NODES.encode()),
        NODES.replace("\n", "\r\n"),
        NODES.replace("\n", "\r"),
        NODES.replace(",", "\t"),
        NODES.replace(",", " , "),
        "sep=;\n" + NODES.replace(",", ";").replace(".", ","),
        NODES.replace("1234.5", '"1,234.50"').replace("3000000", '"3,000,000"'),
        NODES.replace("3000000", '"30,00,000"'),
        "id;cost;capacity;demand\n007;1.234,5;inf;0,25\nIsère;2;3 000\u00a0000;1\n",
        "ID,Cost,CAPACITY,Demand\n" + NODES.partition("\n")[2],
        "My network,,,\n\n" + NODES.replace("\n", "\n,,,\n"),
        ",note,demand,id,capacity,cost,\n0,x,2.5E-01,007,Inf,1234.5,\n1,y,1,Isère,3E+06,2,\n",
    ],
    ids=range(16),
)
def test_as_spreadsheets_save_it(read, saved):
    assert read(saved) == read(NODES)


def test_a_named_encoding_needs_no_mark(read):
    assert read(NODES.encode("utf-16")[2:], EDGES.encode("utf-16")[2:], encoding="utf-16") == read(NODES)


def test_an_accent_may_be_composed_in_one_table_and_not_in_the_other(read):
    assert read(NODES, "from;to\n007;Ise\u0300re\n") == read(NODES)


@pytest.mark.parametrize(
    ("table", "point", "comma"), [('id,cost\na,"1,234"\n', 1234, F("1.234")), ("id;cost\na;1.234\n", F("1.234"), 1234)]
)
def test_an_ambiguous_number_names_the_option_that_settles_it(read, table, point, comma):
    with pytest.raises(InputError, match=r"line 2: cost '1.234' is ambiguous.*decimal='point'"):
        read(table, "source,target")
    assert [read(table, "source,target", decimal=mark).cost[0] for mark in ("point", "comma")] == [point, comma]


@pytest.mark.parametrize(
    ("table", "cost"),
    [
        ("id;cost\na;1,234\nb;0,5", F("1.234")),
        ("id;cost\na;1,234\nb;0.5", 1234),
        ("id,cost\na,1.234", F("1.234")),
        ("id;cost;demand\na;1.234;0.5", F("1.234")),
    ],
)
def test_the_table_can_settle_it(read, table, cost):
    assert read(table, "source,target").cost[0] == cost


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (NODES.replace("demand", "demnad"), "there is 'demnad'"),
        (NODES.replace("cost", "Cost (EUR)"), r"use it with cost='Cost \(EUR\)'"),
        (NODES.replace("capacity", "cap"), "there is 'cap'"),
        (NODES.replace("capacity", "COST"), "twice"),
        (NODES.replace("0.25", "0,25"), "line 2: 5 cells"),
        (NODES.replace("0.25", ""), "line 2: vertex '007' has no demand"),
        (NODES.replace("0.25", "-3"), "line 2: demand of vertex '007': -3 is negative"),
        (NODES.replace("0.25", "#N/A"), "not a number"),
        (NODES.replace(",2,", ',"2,5",'), "another decimal mark"),
        (NODES.replace("007", "7"), "edges.csv: line 2: unknown vertex '007'"),
        (NODES.replace("007", ""), "id is empty"),
        (NODES.replace("id", "code").replace("007", "7"), "no header with a column 'id'"),
        (NODES + "Total,1236.5,3000000,1.25\n", "line 4: 'Total' looks like a row of totals"),
    ],
    ids=range(13),
)
def test_refusals(read, nodes, message):
    with pytest.raises(InputError, match=message):
        read(nodes)


def test_options_map_columns_and_give_constants(read):
    table = "id,Population,2019\n007,5,6\nIsère,7,8\n"
    instance = read(table, demand="population", capacity="50", cost="2019")
    assert (instance.demand, instance.capacity, instance.cost, instance.notes) == ((5, 7), (50, 50), (6, 8), ())
    assert "not used: 'Population', '2019'" in read(table).notes[0]
    with pytest.raises(InputError, match=r"demand='people': no vertex has such an attribute .*'Population'"):
        read(table, demand="people")
