import re

import pytest

import capdom
from invariants.catalogue import CLAIMS
from tests.support import browser_title, graph_of, needs_a_browser

ODD = "<script>document.title='owned'</script>"


@pytest.fixture
def page(run, tmp_path):
    capdom.write_instance(graph_of(**{ODD: (1, 2, 3)}), tmp_path / "odd.json")
    assert run("check", tmp_path / "odd.json", "--html", tmp_path / "page.html").code == 0
    return tmp_path / "page.html"


def test_the_page_is_self_contained_and_an_id_stays_text(page):
    text = page.read_text()
    assert ("<script" in text, "&lt;script&gt;" in text) == (False, True)
    assert not re.search(r'https?://|src=|href="(?!#)', text)
    assert "odd.json --claim charging:printed" in text
    assert "named by the verdict" in text


@needs_a_browser
def test_in_a_browser(page):
    probe = """
    const wide = s => [...document.querySelectorAll(s)].filter(e => e.getBoundingClientRect().width > 50);
    document.title += ` rows=${wide('tr[id]').length} pictures=${wide('figure svg').length}/${wide('figure').length}`
      + ` overflow=${document.documentElement.scrollWidth > innerWidth}`"""
    title = browser_title(page, probe)
    assert re.fullmatch(rf"capdom check rows={len(CLAIMS)} pictures=(\d\d)/\1 overflow=false", title)


def test_what_is_trusted_is_said_once(page):
    text = page.read_text()
    assert (text.count("Still trusted"), text.count("<li>Coq&#39;s kernel")) == (1, 1)


def test_the_list_of_claims_keeps_a_statement_on_few_lines(run):
    assert CLAIMS["lemma-9c"].statement in run("claims").out
    assert CLAIMS["theorem-12"].statement in run("claims").out
