import os
import re
import shutil
import subprocess

import pytest

import capdom
from tests.support import graph_of

ODD = "<script>document.title='owned'</script>"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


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


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
def test_in_a_browser(page, tmp_path):
    """A script added here reports what the browser laid out."""
    probe = """<script>
    const wide = s => [...document.querySelectorAll(s)].filter(e => e.getBoundingClientRect().width > 50);
    document.title += ` rows=${wide('tr[id]').length} pictures=${wide('figure svg').length}/${wide('figure').length}`
      + ` overflow=${document.documentElement.scrollWidth > innerWidth}`</script>"""
    page.write_text(page.read_text() + probe)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --window-size=1300,900 --dump-dom"
    command = [
        CHROMIUM,
        *flags.split(),
        *["--no-sandbox"] * (os.geteuid() == 0),
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    dom = subprocess.run([*command, page.as_uri()], capture_output=True, text=True, timeout=300, check=True).stdout
    assert re.search(r"<title>capdom check rows=28 pictures=(\d\d)/\1 overflow=false</title>", dom)
