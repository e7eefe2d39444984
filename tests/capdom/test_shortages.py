"""`verify` on what `solve --json` prints for an instance with no plan."""

import json

import pytest

from tests.support import EXAMPLES

GEORGIA = EXAMPLES / "georgia_counties"


@pytest.fixture
def verified(run, tmp_path):
    def verify(spoil=lambda shortage: shortage, most_copies=1):
        saved = run("solve", GEORGIA, "--max-copies", 1, "--json").json
        (tmp_path / "none.json").write_text(json.dumps(saved | {"shortage": spoil(saved["shortage"])}))
        return run("verify", GEORGIA, tmp_path / "none.json", "--max-copies", most_copies)

    return verify


def test_a_true_one(verified):
    result = verified()
    assert (result.code, result.out.startswith("valid: there is no plan; 4 clients")) == (4, True)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda one: one | {"clients": one["clients"][:1] * 9}, "in their reach may hold"),
        (lambda one: one | {"clients": []}, "need 0"),
        (lambda one: one | {"sites": one["sites"][1:]}, "not those in reach"),
        (lambda one: one | {"capacity": "1"}, "totals are not the instance's"),
        (lambda one: one | {"clients": ["nowhere"]}, "no vertex 'nowhere'"),
    ],
)
def test_a_forged_one(verified, spoil, fault):
    result = verified(spoil)
    assert (result.code, fault in result.out) == (1, True), result.out


@pytest.mark.parametrize("most_copies", [2, "inf"])
def test_one_for_another_instance(verified, most_copies):
    assert verified(most_copies=most_copies).code == 1


@pytest.mark.parametrize("spoil", [lambda _: None, lambda one: one | {"clients": 3}, lambda one: one | {"demand": "x"}])
def test_one_that_cannot_be_read(verified, spoil):
    assert verified(spoil).code == 2
