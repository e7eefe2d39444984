"""The tutorial, followed from an empty folder with a wheel in place of the checkout."""

import os
import re
import subprocess
import sys

from tests.support import EXAMPLES, ROOT, unpacked_wheel

PAGE = (ROOT / "docs/tutorial.md").read_text()
FILES = dict(re.findall(r'^```python title="(.*?)"\n(.*?)^```', PAGE, re.DOTALL | re.MULTILINE))
RUNS = re.findall(r"^\$ pytest -q\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def test_the_example_is_the_tutorials():
    assert {path.name: path.read_text() for path in (EXAMPLES / "tutorial").glob("*.py")}.items() < FILES.items()


def test_from_a_failing_run_to_a_passing_one(tmp_path):
    environment = os.environ | {"PYTHONPATH": str(unpacked_wheel(tmp_path)), "PYTHONDONTWRITEBYTECODE": "1"}
    (folder := tmp_path / "my-paper").mkdir()

    def pytest_prints(shown, *options):
        command = [sys.executable, "-m", "pytest", "-q", *options]
        printed = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True).stdout
        assert all(line in printed for line in shown.splitlines() if line != "..."), printed
        return printed

    for name in ("algorithms.py", "test_lemmas.py"):
        (folder / name).write_text(FILES[name])
    assert FILES["pasted"] in pytest_prints(RUNS[0])

    source = FILES["test_lemmas.py"] + FILES["pasted"]
    for old, new in re.findall(r"^-( .*)\n\+(.*)", PAGE, re.MULTILINE):
        source = source.replace(old, new)
    (folder / "test_lemmas.py").write_text(source)
    pytest_prints(RUNS[1])
    command, *shown = re.search(r"^\$ (capdom prove .*?)^```", PAGE, re.DOTALL | re.MULTILINE)[1].splitlines()
    proved = subprocess.run([sys.executable, "-m", *command.split()], cwd=folder, env=environment, capture_output=True)
    assert set(shown) - {"..."} <= set(proved.stdout.decode().splitlines()), proved


def test_the_readmes_lemma_is_refuted_on_two_vertices(tmp_path):
    (source,) = re.findall(r"^```python\n(.*?)^```", (ROOT / "README.md").read_text(), re.DOTALL | re.MULTILINE)
    (tmp_path / "test_it.py").write_text(source)
    done = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True)
    assert re.search(r"`(no-gap: .*?)`", (ROOT / "README.md").read_text())[1] + "\n" in done.stdout
