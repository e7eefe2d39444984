"""Instances on which quality or time is apt to fall off a cliff, for `compare.py`. See README.md."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import click
import numpy as np
from scipy.spatial import KDTree

from capdom import Instance, read_instance, write_instance
from invariants.core.edits import adjacency

ONE_A_SITE = (0, 1)


def tight_chain(size: int, *, is_a_ring: bool) -> Instance:
    """Each site holds just one client. The first has no capacity and one far away no demand, so all must move over."""
    edges = [(v - 1, v) for v in range(1, size)] + [(0, size - 1)] * is_a_ring
    idle = size // 2 if is_a_ring else size - 1
    capacity = tuple(0 if v == 0 else 7 for v in range(size))
    demand = tuple(0 if v == idle else 7 for v in range(size))
    cost = tuple(10 + v % 3 for v in range(size))
    return Instance(tuple(range(size)), cost, capacity, demand, adjacency(size, edges), limits=(ONE_A_SITE,) * size)


def dense(size: int = 3_000, radius: float = 0.188) -> Instance:
    """Places in a square, each within reach of about 280 others."""
    generator = np.random.default_rng(0)
    edges = KDTree(generator.random((size, 2))).query_pairs(radius)
    cost, capacity, demand = (
        tuple(generator.integers(low, high + 1, size).tolist()) for low, high in ((50, 150), (100, 400), (1, 20))
    )
    return Instance(tuple(range(size)), cost, capacity, demand, adjacency(size, edges), limits=(ONE_A_SITE,) * size)


def times_a_float(instance: Instance, fields: tuple[str, ...], digits: int | None) -> Instance:
    """Multiplied by 1.1 as Python does it, so that 85.80000000000001 appears; then perhaps rounded."""

    def scaled(value: int | Fraction) -> Fraction:
        product = float(value) * 1.1
        return Fraction(repr(product if digits is None else round(product, digits)))

    return replace(instance, **{field: tuple(map(scaled, getattr(instance, field))) for field in fields})


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.argument("network", type=click.Path(path_type=Path))
def main(folder: Path, network: Path) -> None:
    """The values of NETWORK are made into floats."""
    instances = {"dense": dense()}
    for size in (20_000, 80_000):
        instances |= {
            f"path_{size}": tight_chain(size, is_a_ring=False),
            f"ring_{size}": tight_chain(size, is_a_ring=True),
        }
    for name, fields in ("costs", ("cost",)), ("all", ("cost", "capacity", "demand")):
        for kind, digits in ("float", None), ("cents", 2):
            instances[f"{name}_{kind}"] = times_a_float(read_instance(network), fields, digits)
    folder.mkdir(exist_ok=True)
    for name, instance in instances.items():
        write_instance(instance, folder / f"{name}.json")


if __name__ == "__main__":
    main()
