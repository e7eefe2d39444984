"""`solve` in this checkout beside `solve` in another, in turns and with several seeds. See README.md."""

import sys
from fractions import Fraction
from pathlib import Path
from statistics import mean

import click
from running import header, proved, row, timed

_SOLVE = "import sys; sys.path.insert(0, sys.argv.pop(1)); from capdom.cli import main; main()"
_WARM_UP = Path(__file__).parents[1] / "examples" / "georgia_counties"


def solved(checkout: Path, *arguments: object, give_up_after: float = 3_600) -> tuple[float, float, float]:
    """Cost, bound and seconds."""
    run = timed("-P", "-c", _SOLVE, checkout, "solve", *arguments, "--json", give_up_after=give_up_after)
    if "cost" not in run.answer:
        return float("nan"), float("nan"), run.seconds
    return float(Fraction(run.answer["cost"])), proved(run.answer), run.seconds


@click.command()
@click.argument("inputs", nargs=-1)
@click.option("--other", type=click.Path(exists=True, path_type=Path), help="The other checkout.")
@click.option("--seconds", default=10.0)
@click.option("--seeds", default=3)
def main(inputs: tuple[str, ...], other: Path | None, seconds: float, seeds: int) -> None:
    checkouts = [Path(__file__).parents[1], *([other] if other else [])]
    for checkout in checkouts:  # with no time limit, `solve` fills the compiler's cache
        solved(checkout, _WARM_UP)
        solved(checkout, _WARM_UP, "--capacity", sys.maxsize)
    header("instance", "limit", *("cost", "bound", "longest") * len(checkouts))
    for name in inputs:
        runs = [
            [
                solved(one, name, "--time-limit", seconds, "--seed", seed, give_up_after=60 + seconds)
                for one in checkouts
            ]
            for seed in range(seeds)
        ]
        cells = []
        for own in zip(*runs, strict=True):
            costs, bounds, times = zip(*own, strict=True)
            cells += f"{mean(costs):,.1f} +- {(max(costs) - min(costs)) / 2:,.0f}", f"{mean(bounds):,.1f}"
            cells.append(f"{max(times):.1f} s")
        row(Path(name).stem, f"{seconds:g} s", *cells)


if __name__ == "__main__":
    main()
