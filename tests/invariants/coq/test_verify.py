"""`capdom verify --coq`, and the two checkers on real certificates."""

import json
import os
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import capdom
from capdom.errors import Shortage
from capdom.solution import Patch, Proof, Solution
from fuzz.gate.fault_injection import plant, select
from invariants.core.edits import with_limits
from invariants.cross_checks.arbitrary_proofs import forgeries
from invariants.paper.coq import development, programs, verifying
from invariants.paper.coq.comparison.answers import verdict
from invariants.paper.coq.comparison.spoiling import spoiled
from tests.support import EXAMPLES, instance_of, start

SHORT = with_limits(instance_of("a-b", a=(10, 3, 0), b=(1, 0, 4)), {0: (0, 1)})


@pytest.fixture
def files(tmp_path):
    def files(instance, solution):
        capdom.write_instance(instance, tmp_path / "in.json")
        if isinstance(solution, dict):
            (tmp_path / "out.json").write_text(json.dumps(solution))
        else:
            capdom.write_solution(solution, tmp_path / "out.json")
        return tmp_path / "in.json", tmp_path / "out.json"

    return files


def test_without_coq_it_is_undecided_and_says_how_to_install_it(files, tmp_path):
    bare = os.environ | {"PATH": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    process = start("verify", "--coq", "--json", *files(instance_of(a=(1, 1, 1)), Solution(copies={"a": 1})), env=bare)
    out, err = process.communicate()
    assert (process.returncode, json.loads(out)["exit"], "apt-get install coq" in err) == (3, 3, True)


@pytest.mark.parametrize("most", [None, 3])
@pytest.mark.parametrize("name", ["water_net3", "georgia_counties"])
def test_a_real_certificate_and_forgeries_of_it(models, name, most):
    instance = capdom.read_instance(EXAMPLES / name)
    if most:
        plan = capdom.solve(instance, method="oriented").copies
        instance = with_limits(
            instance, {u: (0, max(most, plan.get(node, 0))) for u, node in enumerate(instance.nodes)}
        )
    good, seen = capdom.solve(instance), Counter()
    assert len(good.proof.patches) > 2
    assert models.check(instance, good) == verdict(instance, good) is not None
    for seed in range(30):
        draw, unstated = Random(seed).random, replace(good.proof, bound=None)
        forged = [(kind, replace(good, proof=one)) for kind, one in forgeries(instance, good.dual, unstated, draw)]
        for kind, solution in (*forged, *spoiled(instance, good, draw)):
            found = models.check(instance, solution)
            assert found == verdict(instance, solution), (kind, seed)
            seen[found is None] += 1
    assert min(seen[True], seen[False]) >= 50


@pytest.mark.parametrize(
    ("solution", "code"),
    [
        (Solution(copies={"a": 2}), 0),
        (Solution(copies={"a": 2}, status="optimal", lower_bound=20), 0),
        (Solution(copies={"a": 2}, dual={"a": Fraction(10, 3) - Fraction(1, 10**5_000)}), 0),
        (Solution(copies={"a": 2}, proof=Proof(patches=[Patch(["a"], [("a", 1), {"a": 10}, {}])])), 0),
        (Solution(copies={"a": 2}, proof=Proof(patches=[Patch(["a"], [("a", 1), {}, {"a": 10}])])), 1),
        (Solution(copies={"a": 1}), 1),
        (Solution(copies={"a": 2, "nowhere": 0}), 1),
    ],
)
def test_it_prints_what_verify_prints(coq, run, files, solution, code):
    paths = files(instance_of(a=(10, 3, 4)), solution)
    for options in (), ("--json",):
        ours, python = run("verify", "--coq", *paths, *options), run("verify", *paths, *options)
        assert (ours.code, ours.out) == (python.code, python.out.replace('"checker": "python"', '"checker": "coq"'))
        assert ours.code == code


def test_a_shortage(coq, run, files):
    instance, plan = files(SHORT, Solution(copies={"a": 1}))
    assert run("verify", "--coq", instance, plan).code == 4
    saved = run("solve", instance, "--json").json
    assert run("verify", "--coq", *files(SHORT, saved)).code == 4
    assert run("verify", "--coq", *files(with_limits(SHORT, {0: (0, 2)}), saved)).code == 1


def test_inseparable_demand(coq):
    instance = instance_of("a-b", a=(1, 3, 4), b=(1, 3, 0))
    separable = with_limits(instance, {0: (0, 1), 1: (0, 1)})
    inseparable = replace(separable, inseparable=True)
    split = Solution(copies={"a": 1, "b": 1}, assignment={("a", "a"): 2, ("a", "b"): 2})
    assert verifying.judge(separable, split)[0].valid
    assert "its demand is inseparable" in verifying.judge(inseparable, split)[0].faults[0]
    fits_nowhere = Shortage(("a",), 4, ("a", "b"), 3)
    assert verifying.shortage_faults(inseparable, fits_nowhere) == []
    assert "may hold 6" in verifying.shortage_faults(separable, fits_nowhere)[0]


def test_the_verdict_does_not_rest_on_the_python_checker(coq, files, tmp_path):
    patches = [Patch([node], [{}]) for node in "abca"]
    instance = instance_of(a=(1, 1, 1), b=(1, 1, 0), c=(1, 1, 0))
    paths = files(instance, Solution(copies={"a": 1}, proof=Proof(patches=patches)))
    (folder := tmp_path / "faulty").mkdir()
    faulty = {"cwd": folder, "env": plant(select(["overlap-only-with-the-last-patch"])[0], folder)}
    assert start("verify", *paths, **faulty).wait() == 0
    assert start("verify", "--coq", *paths, **faulty).wait() == 1


def test_it_is_built_once_and_again_if_it_is_damaged(coq, files, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    command = "verify", "--coq", *files(instance_of(a=(1, 1, 1)), Solution(copies={"a": 1}))
    programs.cached_checker().parent.mkdir()
    programs.cached_checker().write_bytes(b"")
    assert start(*command).wait() == 0
    assert start(*command, env=os.environ | {"PATH": str(tmp_path)}).wait() == 0


def test_no_program_is_made_from_an_unproved_theorem(coq, tmp_path, monkeypatch):
    (source := tmp_path / "source" / "Checker").mkdir(parents=True)
    (source / "Extract.v").write_text("")
    (source.parent / "Theorems.v").write_text("Theorem checker : False.\nAdmitted.\n")
    monkeypatch.setattr(development, "FOLDER", source.parent)
    monkeypatch.setattr(development, "files", lambda: ["Theorems.v"])
    with pytest.raises(development.CoqError, match="checker rests on something unproved"):
        development.build_checker(tmp_path / "built")
