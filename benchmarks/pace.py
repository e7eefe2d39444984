"""capdom beside any PACE 2025 dominating set solver, with equal time. See README.md."""

import shlex
import subprocess
from fractions import Fraction
from pathlib import Path

import click
from running import capdom, header, proved, row, warm_up

from capdom import read_instance

_GRACE = 25  # seconds between SIGTERM and the answer, as in the challenge


def cost_found_by(command: str, path: Path, seconds: float) -> str:
    """The graph goes to standard input, and SIGTERM ends the search. The answer is checked."""
    with (
        path.open() as graph,
        subprocess.Popen(shlex.split(command), stdin=graph, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child,
    ):
        try:
            output, _ = child.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            child.terminate()
            try:
                output, _ = child.communicate(timeout=_GRACE)
            except subprocess.TimeoutExpired:
                child.kill()
                return "none"
    words = [word for line in output.splitlines() if not line.startswith(b"c") for word in line.split()]
    if not words:
        return "none"
    if not all(word.isdigit() for word in words):
        return "invalid"
    instance, chosen = read_instance(path), set(map(int, words[1:]))
    is_open = [int(str(node)) in chosen for node in instance.nodes]
    dominates = all(is_open[v] or any(is_open[u] for u in near) for v, near in enumerate(instance.neighbours))
    return f"{len(chosen):,}" if dominates and int(words[0]) == len(chosen) == sum(is_open) else "invalid"


@click.command()
@click.argument("files", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--solver", "solvers", multiple=True, metavar="COMMAND", help="A PACE solver; repeatable.")
@click.option("--seconds", default=3.0)
@click.option("--exact", is_flag=True, help="Run `capdom exact` in place of `solve`.")
def main(files: tuple[Path, ...], solvers: tuple[str, ...], seconds: float, exact: bool) -> None:
    warm_up()
    header("instance", "limit", "took", "cost", "bound", "status", *(Path(shlex.split(one)[0]).name for one in solvers))
    for path in files:
        run = capdom("exact" if exact else "solve", path, "--time-limit", seconds)
        cost, bound = float(Fraction(run.answer["cost"])), proved(run.answer)
        ours = f"{run.seconds:.1f} s", f"{cost:,.0f}", f"{bound:,.1f}", run.answer["status"]
        row(path.stem, f"{seconds:g} s", *ours, *(cost_found_by(one, path, seconds) for one in solvers))


if __name__ == "__main__":
    main()
