import csv
import os
from fractions import Fraction as F

import networkx as nx
import pytest

import capdom
from capdom import InputError, Solution
from capdom.formats.solutions import parse_solution
from capdom.formats.writing import write_atomically
from tests.support import EXAMPLES, instance_of, seeded


def test_solution_round_trip(tmp_path):
    for instance in seeded(30):
        solution = capdom.solve(instance, "oriented")
        capdom.write_solution(solution, tmp_path / "plan.json")
        assert capdom.read_solution(tmp_path / "plan.json", instance) == solution


def test_more_than_4300_digits(tmp_path):
    solution = Solution(copies={"a": 10**5000}, dual={"a": F(1, 3**10000)})
    capdom.write_solution(solution, tmp_path / "plan.json")
    assert capdom.read_solution(tmp_path / "plan.json", instance_of(a=(1, 1, 1))) == solution


def test_plain_json_numbers_and_repeated_rows():
    instance = capdom.from_networkx(nx.path_graph(1))
    text = '{"copies": {"0": 1.0}, "assignment": [[0, 0, 0.9], ["0", 0, %s]]}'
    assert capdom.verify(instance, parse_solution(text % "0.1", "plan", instance)).valid
    assert not capdom.verify(instance, parse_solution(text.replace("0.9", "2") % "-1", "plan", instance)).valid


def test_ids_that_would_collide_are_refused(tmp_path):
    with pytest.raises(InputError, match="same id"):
        capdom.write_instance(nx.Graph([(0, "0")]), tmp_path / "one.json")


def test_csv_sums_to_the_cost_and_holds_no_formula(tmp_path):
    instance = instance_of("=cmd()-é", **{"=cmd()": (3, 1, 1), "é": (9, 1, "1/4")})
    capdom.write_solution(capdom.solve(instance), tmp_path / "plan.csv", instance)
    assert list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())) == [
        ["server", "copies", "cost", "client", "amount"],
        ["'=cmd()", "2", "6", "'=cmd()", "1"],
        ["'=cmd()", "", "", "é", "0.25"],
    ]


def test_graphml_opens_in_networkx_and_reads_back_as_the_instance(run, tmp_path):
    solved = run("solve", EXAMPLES / "water_net3", "--method", "oriented", "-o", tmp_path / "plan.graphml", "--json")
    graph = nx.read_graphml(tmp_path / "plan.graphml")
    assert {node: count for node, count in graph.nodes(data="copies") if count} == solved.json["copies"]
    assert capdom.read_instance(tmp_path / "plan.graphml") == capdom.read_instance(EXAMPLES / "water_net3")


def test_pace_solution(run, tmp_path):
    (tmp_path / "path.gr").write_text("p ds 3 2\n1 2\n2 3\n")
    run("solve", tmp_path / "path.gr", "-o", tmp_path / "path.sol")
    assert (tmp_path / "path.sol").read_text() == "1\n2\n"
    assert run("verify", tmp_path / "path.gr", tmp_path / "path.sol").code == 0
    assert run("solve", EXAMPLES / "power_mv_oberrhein", "-o", tmp_path / "spaces.sol").code == 2


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, "new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_ids_come_back_as_they_went_in(tmp_path):
    ids = ["a\u00a0b", "a\\xa0b", "c\u3000d", "e\u200cf", "g\u2028h", "i\nj", "k\tl", "-5"]
    instance = capdom.from_networkx(nx.empty_graph(ids))
    for name in ("plan.csv", "plan.graphml"):
        capdom.write_solution(capdom.solve(instance), tmp_path / name, instance)
    with open(tmp_path / "plan.csv", encoding="utf-8-sig", newline="") as file:
        assert [row["server"] for row in csv.DictReader(file)] == ids
    assert (
        list(nx.read_graphml(tmp_path / "plan.graphml"))
        == ids
        == list(capdom.read_instance(tmp_path / "plan.graphml").nodes)
    )


def test_no_two_ids_merge_and_one_that_cannot_be_held_is_refused(tmp_path):
    twins = capdom.from_networkx(nx.empty_graph(["=a", "'=a", "\x01"]))
    capdom.write_solution(solution := capdom.solve(twins), tmp_path / "plan.csv", twins)
    assert [line.partition(",")[0] for line in (tmp_path / "plan.csv").read_text().splitlines()[1:3]] == ["'=a", "''=a"]
    with pytest.raises(InputError, match="GraphML cannot hold the id"):
        capdom.write_solution(solution, tmp_path / "plan.graphml", twins)


@pytest.mark.parametrize("name", ["plan.csv", "plan.graphml"])
def test_verify_says_which_plans_it_cannot_read(run, tmp_path, name):
    run("solve", EXAMPLES / "degree_six.json", "--method", "oriented", "-o", tmp_path / name)
    refused = run("verify", EXAMPLES / "degree_six.json", tmp_path / name)
    assert (refused.code, "write it as .json" in refused.err) == (2, True)
