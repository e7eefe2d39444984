"""The bare algorithms at 10,000 and 100,000 vertices: the whole command, from reading to the checked certificate."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click
from families import FAMILIES
from running import Run, capdom, header, row

from capdom import write_instance

CASES = [("paper", name) for name in ("rising path", "rising fan", "maximal outerplanar")]
CASES += [("oriented", name) for name in ("rising path", "rising fan", "star", "grid", "delaunay")]


def solved(method: str, family: str, size: int, *options: str) -> Run:
    with TemporaryDirectory() as folder:
        write_instance(FAMILIES[family](size), path := Path(folder, "instance.json"))
        return capdom("solve", path, "--method", method, *options)


@click.command()
@click.option("--million", is_flag=True, help="Instead, oriented on Delaunay at 100,000 and 1,000,000 vertices.")
@click.option("--inseparable", is_flag=True, help="With --million: give each client a single server.")
def main(million: bool, inseparable: bool) -> None:
    options = ["--inseparable"] if million and inseparable else []
    size = 100_000 if million else 10_000
    header("method", "family", f"{size:,}", f"{10 * size:,}", "growth", "memory", "guarantee")
    for method, family in [("oriented", "delaunay")] if million else CASES:
        small, large = (solved(method, family, vertices, *options) for vertices in (size, 10 * size))
        times = f"{small.seconds:.1f} s", f"{large.seconds:.1f} s", f"{large.seconds / small.seconds:.1f}"
        row(method, family, *times, f"{large.gigabytes:.2f} GB", large.answer["guarantee"])


if __name__ == "__main__":
    main()
