import json
import os

from tests.support import ROOT, start, unpacked_wheel


def test_a_wheel_works_outside_the_checkout(tmp_path):
    site = unpacked_wheel(tmp_path)
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    (witness,) = json.loads(start("claims", "lemma-10", "--json", **elsewhere).communicate()[0])["claims"][0][
        "witnesses"
    ]
    assert witness.startswith(str(site))
    out, _ = start("check", witness, "--html", "page.html", **elsewhere).communicate()
    assert "0 violated" in out
    assert "<svg" in (tmp_path / "page.html").read_text()


def test_the_constraints_are_bare_pins():
    assert all(
        line.count("==") == 1 and "/" not in line for line in (ROOT / "constraints.txt").read_text().splitlines()
    )


def test_each_test_that_is_listed_as_slow_exists():
    for line in (ROOT / "tests/slow.txt").read_text().splitlines()[1:]:
        path, _, function = line.partition("::")
        assert f"def {function}" in (ROOT / path).read_text(), line
