import json
import signal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from hypothesis.internal.constants_ast import Constants

from capdom import cli

pytest_plugins = ["pytester"]
SLOW = Path(__file__).with_name("slow.txt")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws the literals of whichever of our modules are loaded, so the examples would change with the order
# of the tests and with every edit. Without them, the seed alone decides.
providers._get_local_constants = Constants
# A shell's background job ignores SIGINT, as do its children, and the tests of Ctrl-C would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)
cli.tune_process()


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out the tests that tests/slow.txt lists.")


def pytest_collection_modifyitems(config, items):
    listed = {line for line in SLOW.read_text().splitlines() if line and not line.startswith("#")}
    if config.getoption("quick"):
        slow = {item for item in items if {item.nodeid.partition(end)[0] for end in ("::", "[", "@")} & listed}
        config.hook.pytest_deselected(items=list(slow))
        items[:] = (item for item in items if item not in slow)


class Result(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capfd):
    """Runs a command in this process."""

    def command(*arguments):
        code = cli.run([str(argument) for argument in arguments])
        return Result(code, *capfd.readouterr())

    return command


@pytest.fixture(autouse=True)
def _private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
