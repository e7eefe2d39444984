"""How soon `capdom fuzz` finds and shrinks each fault of examples/reducing_solver.py. See README.md."""

import json
import runpy
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
from running import header, row

SOLVER = Path(__file__).parent.parent / "examples" / "reducing_solver.py"


@click.command()
@click.argument("faults", nargs=-1)
@click.option("--seconds", default=60.0)
@click.option("--seed", default=0)
def main(faults: tuple[str, ...], seconds: float, seed: int) -> None:
    """A campaign is stopped once a finding of at most 20 vertices has stayed the same for a sixth of the time."""
    header("fault", "finding", "found", "smallest", "vertices")
    for fault in faults or runpy.run_path(str(SOLVER))["FAULTS"]:
        solver = shlex.join([sys.executable, "-S", str(SOLVER), fault])
        with tempfile.TemporaryDirectory() as folder:
            options = ("--protocol", "pace", "--ratio", 1, "--time", seconds, "--seed", seed, "--out", folder, "--json")
            command = [sys.executable, "-m", "capdom", "fuzz", "--solver", solver, *map(str, options)]
            started, sizes = time.monotonic(), {}
            with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as campaign:
                while campaign.poll() is None:
                    now = time.monotonic() - started
                    saved = [path for path in Path(folder).glob("findings/*.json") if ".worst" not in path.name]
                    if saved:
                        size = min((len(json.loads(path.read_text())["nodes"]), path.stem) for path in saved)
                        sizes.setdefault(size, now)
                    if sizes and min(sizes)[0] <= 20 and now > max(sizes.values()) + seconds / 6:
                        campaign.send_signal(signal.SIGINT)
                        break
                    time.sleep(0.1)
        if sizes:
            (vertices, kind), first = min(sizes), min(sizes.values())
            row(fault, kind, f"{first:.0f} s", f"{sizes[vertices, kind]:.0f} s", vertices)
        else:
            row(fault, "none", "", "", "")


if __name__ == "__main__":
    main()
