"""Reading a long table of distances, beside `pandas.read_csv`. See README.md."""

import json
import time
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from running import header, row, timed

SITES = 1_000
SIDE = 100_000  # metres, of the square in which the places lie
LAYOUTS = {
    "numbered, 6 digits": "{v},{u},{distance:.6g}\n",
    "named, 17 digits": "tract_{v},store_{u},{distance!r}\n",
    "named and quoted, 6 digits": '"tract {v}","store {u}",{distance:.6g}\n',
}


def write_table(path: Path, pairs: int, layout: str) -> None:
    import numpy as np

    random = np.random.default_rng(0)
    sites = random.random((SITES, 2)) * SIDE
    with path.open("w") as table:
        table.write("origin,destination,distance\n")
        for v in range(pairs // SITES):
            distances = np.linalg.norm(sites - random.random(2) * SIDE, axis=1).tolist()
            table.writelines(layout.format(v=v, u=u, distance=distance) for u, distance in enumerate(distances))


def read(path: Path, radius: int | None) -> None:
    """In a process of its own: by capdom, or with no radius by pandas. Imports are not timed."""
    if radius is None:
        from pandas import read_csv

        started = time.process_time()
        kept = len(read_csv(path))
    else:
        from capdom import read_instance

        warnings.simplefilter("ignore")
        started = time.process_time()
        kept = read_instance(path, within=radius, two_sided=True).edge_count
    print(json.dumps({"seconds": time.process_time() - started, "kept": kept}))


@click.command()
@click.option("--pairs", default=5_000_000, show_default=True)
@click.option("--read", "path", type=click.Path(path_type=Path), hidden=True)
@click.option("--radius", type=int, hidden=True)
def main(pairs: int, path: Path | None, radius: int | None) -> None:
    if path is not None:
        return read(path, radius)
    header("ids and distances", "file", "rows kept", "capdom", "pandas", "ratio", "capdom's memory", "pandas' memory")
    with TemporaryDirectory() as folder:
        table = Path(folder) / "distances.csv"
        for number, (name, layout) in enumerate(LAYOUTS.items()):
            write_table(table, pairs, layout)
            theirs = timed(__file__, "--read", table)
            # At 3 km some clients have no site in reach, and at 30 km a fifth of the rows are kept.
            for metres in (8_000,) if number else (3_000, 8_000, 30_000):
                ours = timed(__file__, "--read", table, "--radius", metres)
                seconds = [run.answer["seconds"] for run in (ours, theirs)]
                row(
                    name,
                    f"{table.stat().st_size / 1e6:.0f} MB",
                    f"{ours.answer['kept']:,}",
                    *(f"{each:.1f} s" for each in seconds),
                    f"{seconds[0] / seconds[1]:.1f}",
                    *(f"{run.gigabytes:.2f} GB" for run in (ours, theirs)),
                )
    return None


if __name__ == "__main__":
    main()
