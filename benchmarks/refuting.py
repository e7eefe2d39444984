"""How soon the search refutes statements that are known to be false. See README.md."""

import json
import re
import subprocess
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from running import capdom, header, row

CONJECTURES = Path(__file__).parent / "conjectures"
sys.path.insert(0, str(CONJECTURES))

from published import PUBLISHED  # noqa: E402

_NUMBERED = ("wow-103", "wow-291", "wow-389a", "wow-402")
_LEEWAY = 2  # vertices more than the published counterexample has
_RATIOS = {  # the file's or capdom's claim: the figure to pass, the seconds, and the options
    "greedy-with-sets": ("3.02", 30, "--max-vertices", 12),
    "greedy-with-arrays": ("3.02", 30, "--max-vertices", 12),
    "primal-dual-plain": ("1.9", 60, "--max-vertices", 24),
    "primal-dual-capacitated": ("1.9", 60, "--max-vertices", 24),
    "inseparable-ratio": ("7.5", 60, "--family", "forest", "--inseparable"),
}


def seconds_until(is_done: Callable[[], bool], *arguments: object) -> float | None:
    """The command is ended as soon as it is done. The time includes its start."""
    started, command = time.monotonic(), [sys.executable, "-m", "capdom", *map(str, arguments), "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        while child.poll() is None and not is_done():
            time.sleep(0.1)
        child.terminate()
    return time.monotonic() - started if is_done() else None


def saved(path: Path) -> dict:
    return json.loads(path.read_text()) if path.exists() else {}


def refuted(file: str, claim_id: str, seed: int) -> str:
    with TemporaryDirectory() as folder:
        finding = Path(folder, "findings", f"{claim_id}.json")
        options = ("--claim", claim_id, "--max-vertices", PUBLISHED[claim_id].max_vertices, "--seed", seed)
        seconds = seconds_until(
            finding.exists, "fuzz", "--lemmas", CONJECTURES / file, "--out", folder, "--time", 60, *options
        )
    return "stands" if seconds is None else f"{seconds:.0f} s"


def refuted_together(seed: int) -> str:
    with TemporaryDirectory() as folder:

        def sizes() -> dict[str, int]:
            return {key: len(saved(Path(folder, "findings", f"{key}.json")).get("nodes", ())) for key in _NUMBERED}

        def are_small() -> bool:
            return all(0 < size <= len(PUBLISHED[key].graph) + _LEEWAY for key, size in sizes().items())

        options = (*(f"--claim={key}" for key in _NUMBERED), "--time", 120, "--max-vertices", 16, "--seed", seed)
        seconds = seconds_until(are_small, "fuzz", "--lemmas", CONJECTURES / "tuning.py", "--out", folder, *options)
        return f"{'not all' if seconds is None else f'{seconds:.0f} s'}: {', '.join(map(str, sizes().values()))}"


def driven_up(claim_id: str, seed: int) -> str:
    goal, limit, *options = _RATIOS[claim_id]
    options += [] if claim_id == "inseparable-ratio" else ["--lemmas", CONJECTURES / "ratios.py"]
    with TemporaryDirectory() as folder:
        path = Path(folder, "worst.json")

        def figure() -> Fraction:
            return Fraction(saved(path)["graph"]["finding"]["measured"] or 0) if path.exists() else Fraction(0)

        options += ["--claim", claim_id, "--time", limit, "--seed", seed, "-o", path]
        seconds = seconds_until(lambda: figure() > Fraction(goal), "worst", *options)
        return f"only {float(figure()):.3f}" if seconds is None else f"{seconds:.0f} s"


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(("together", "tuning", "held_out", "ratios")))
@click.option("--seed", "seeds", multiple=True, default=(1, 2, 3))
@click.option("--only", default="", help="A regular expression for the ids.")
def main(parts: tuple[str, ...], seeds: tuple[int, ...], only: str) -> None:
    columns = [f"seed {seed}" for seed in seeds]
    for part in parts or ("together", "tuning", "held_out", "ratios"):
        if part == "together":
            header("one campaign", *columns)
            row(", ".join(_NUMBERED), *map(refuted_together, seeds))
        elif part == "ratios":
            header("`worst`", "passes", *columns)
            for key in filter(re.compile(only).search, _RATIOS):
                row(f"`{key}`", _RATIOS[key][0], *(driven_up(key, seed) for seed in seeds))
        else:
            header(part.replace("_", " "), "known on", *columns)
            listed = capdom("claims", "--lemmas", CONJECTURES / f"{part}.py").answer["claims"]
            for key in filter(re.compile(only).search, (claim["id"] for claim in listed)):
                row(f"`{key}`", len(PUBLISHED[key].graph), *(refuted(f"{part}.py", key, seed) for seed in seeds))


if __name__ == "__main__":
    main()
