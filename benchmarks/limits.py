"""Instances with one copy a site, for `quality.py table`. See README.md."""

from dataclasses import replace
from fractions import Fraction
from math import ceil
from pathlib import Path

import click
from families import delaunay

from capdom import Instance, read_instance, write_instance
from capdom.program.feasibility import is_feasible

SLACK = {"loose": Fraction(2), "tight": Fraction(105, 100)}


def one_a_site(instance: Instance, factor: Fraction) -> Instance:
    capacity = tuple(None if each is None else ceil(each * factor) for each in instance.capacity)
    return replace(instance, capacity=capacity, limits=((0, 1),) * len(capacity))


def least_factor(instance: Instance) -> Fraction:
    """On the capacities, for there to be a plan; to a thousandth."""
    low, high = Fraction(0), Fraction(1)
    while not is_feasible(one_a_site(instance, high)):
        low, high = high, 2 * high
    while high - low > high / 1000:
        middle = (low + high) / 2
        low, high = (low, middle) if is_feasible(one_a_site(instance, middle)) else (middle, high)
    return high


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.argument("inputs", nargs=-1)
def main(folder: Path, inputs: tuple[str, ...]) -> None:
    """Each input is a file, or a number N for the Delaunay instance of that size."""
    folder.mkdir(exist_ok=True)
    for name in inputs:
        instance = delaunay(int(name)) if name.isdigit() else read_instance(name)
        least = least_factor(instance)
        for kind, slack in SLACK.items():
            stem = f"delaunay_{name}" if name.isdigit() else Path(name).stem
            write_instance(one_a_site(instance, least * slack), folder / f"{stem}_{kind}.json")
        click.echo(f"{name}: there is a plan from {float(least):.3f} times its capacities")


if __name__ == "__main__":
    main()
