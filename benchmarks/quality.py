"""`capdom solve` beside HiGHS and CP-SAT, with equal time. See README.md."""

import json
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
from families import delaunay
from matplotlib.figure import Figure
from running import Run, capdom, header, proved, row, timed, warm_up

from capdom import write_instance

PEERS = {"highs": "HiGHS", "cp-sat": "CP-SAT"}


def ours(path: Path, seconds: float) -> tuple[float, float, Run]:
    """Cost, and the best bound that is certified."""
    run = capdom("solve", path, "--time-limit", seconds)
    return float(Fraction(run.answer["cost"])), proved(run.answer), run


def peer(name: str, path: Path, seconds: float) -> dict[str, float | None]:
    run = timed(Path(__file__).with_name("peers.py"), name, path, seconds, give_up_after=1.25 * seconds + 10)
    return {"cost": None, "bound": None} | run.answer


def verified(path: Path, answer: dict[str, Any], folder: str, *, coq: bool) -> tuple[str, ...]:
    """The size of the proof, and the time of `capdom verify`, and perhaps of `verify --coq`."""
    (plan := Path(folder, "plan.json")).write_text(json.dumps(answer))
    runs = [capdom("verify", path, plan, *options) for options in ([], *[["--coq"]] * coq)]
    assert runs[0].answer == runs[-1].answer
    assert runs[0].answer["valid"]
    assert not runs[0].answer["unchecked"]
    proof = answer.get("proof")
    leaves = sum(len(patch["tree"]) // 2 + 1 for patch in proof["patches"]) if proof else 0
    size = f"{leaves:,} leaves, {len(json.dumps(proof)) / 1e6:.2f} MB" if proof else "none"
    return size, *(f"{run.seconds:.1f} s" for run in runs)


@click.group()
def main() -> None:
    warm_up()


@main.command()
@click.argument("inputs", nargs=-1)
@click.option("--seconds", default=25.0)
@click.option("--peers/--no-peers", default=True)
@click.option("--coq", is_flag=True, help="Also time `verify --coq`, which should have been built.")
def table(inputs: tuple[str, ...], seconds: float, peers: bool, coq: bool) -> None:
    """Each input is a file, or a number N for the Delaunay instance of that size."""
    names = "instance", "limit", "took", "memory", "cost", "bound", "cost / bound", "proof", "verify"
    header(*names, *["--coq"] * coq, *(PEERS.values() if peers else ()))
    for name in inputs:
        with TemporaryDirectory() as folder:
            path = Path(folder, f"Delaunay {int(name):,}.json") if name.isdigit() else Path(name)
            if name.isdigit():
                write_instance(delaunay(int(name)), path)
            cost, bound, run = ours(path, seconds)
            checking = verified(path, run.answer, folder, coq=coq)
            others = [peer(one, path, seconds) for one in PEERS if peers]
        gap = "optimal" if run.answer["status"] == "optimal" else f"{cost / bound:.4f}"
        figures = f"{run.seconds:.1f} s", f"{run.gigabytes:.1f} GB", f"{cost:,.0f}", f"{bound:,.1f}", gap
        ranges = (
            " to ".join(f"{one[key]:,.0f}" if one[key] else "none" for key in ("bound", "cost")) for one in others
        )
        row(path.stem, f"{seconds:g} s", *figures, *checking, *ranges)


@main.command()
@click.argument("output", type=click.Path(path_type=Path))
def plot(output: Path) -> None:
    """Quality against time on the Delaunay instance with 1,000 vertices."""
    limits = (2, 4, 8, 16)
    with TemporaryDirectory() as folder:
        write_instance(delaunay(1_000), path := Path(folder, "delaunay.json"))
        runs = [ours(path, seconds) for seconds in limits]
        costs: dict[str, list[float | None]] = {"capdom": [cost for cost, _, _ in runs]}
        costs |= {label: [peer(name, path, seconds)["cost"] for seconds in limits] for name, label in PEERS.items()}
    bound = max(bound for _, bound, _ in runs)
    axes = (figure := Figure((6.5, 3.6), layout="constrained")).subplots()
    for label, found in costs.items():
        axes.loglog(limits, [100 * (cost / bound - 1) if cost else float("nan") for cost in found], "o-", label=label)
    axes.set(xlabel="time limit (s)", ylabel="cost above the certified bound (%)", title="Delaunay, 1,000 vertices")
    axes.set_xticks(limits, map(str, limits))
    axes.set_yticks(ticks := (3, 5, 10, 20, 50, 100, 200), map(str, ticks))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(output, dpi=110, metadata={"Software": None})


if __name__ == "__main__":
    main()
