"""The options for tables of distances, in the commands."""

from pathlib import Path

import pytest

from capdom.cli.options import instance_argument, instance_call
from capdom.cli.paths import command

TABLE = "origin,destination,km\na,x,1\na,y,5\nb,x,7\nb,y,2.50\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("od.csv").write_text(TABLE)


def test_a_question_offers_options_that_answer_it(run):
    asked = run("solve", "od.csv")
    assert (asked.code, asked.err.count("\n"), "--within" in asked.err, "--every-row" in asked.err) == (
        2,
        1,
        True,
        True,
    )
    assert run("solve", "od.csv", "--within", 3, "--two-sided", "--json").json["copies"] == {"x": 1, "y": 1}
    assert run("solve", "od.csv", "--every-row", "--two-sided", "--json").json["cost"] == "1"


@pytest.mark.parametrize("name", ["solve", "exact", "check"])
def test_a_client_with_nothing_in_reach(run, name):
    result = run(name, "od.csv", "--within", 2, "--two-sided")
    assert (result.code, "client 'b' has no site in reach: its nearest, 'y', is at 2.50" in result.err) == (4, True)


def test_that_shortage_can_be_verified(run):
    reading = "od.csv", "--within", 2, "--two-sided"
    Path("none.json").write_text(run("solve", *reading, "--json").out)
    result = run("verify", *reading, "none.json")
    assert (result.code, result.out.startswith("valid: there is no plan")) == (4, True)


@pytest.mark.parametrize("options", ["--two-sided --within 0", "--one-sided --every-row"])
def test_a_suggested_command_repeats_the_options(options):
    shown = command("show")(instance_argument(lambda instance, file: instance_call()))
    assert shown.main(["od.csv", *options.split()], "show", standalone_mode=False) == f"capdom show od.csv {options}"
