"""Random distances as programs write them: with a radius each is read rightly or refused, and without one, refused."""

import io
from random import Random

import numpy as np
import pandas as pd
import pytest

import capdom
from capdom import InputError


def long_table(frame, columns, **options):
    rows = [(v, u, frame.at[v, u]) for v in frame.index for u in frame.columns]
    return pd.DataFrame(rows, columns=columns).to_csv(**{"index": False} | options)


def savetxt(frame, *options):
    np.savetxt(out := io.StringIO(), frame.to_numpy(), *options)
    return out.getvalue()


def triangle(frame, keep, fill):
    return frame.where(keep(np.ones(frame.shape, bool)), fill)


COUNT = 20
OD = ["origin", "destination", "distance"]
# Whether the file keeps the labels of the rows and of the columns; and the writer.
WRITERS = {
    "long": (True, True, lambda frame: long_table(frame, OD)),
    "long with an index": (True, True, lambda frame: long_table(frame, ["from_id", "to_id", "time"], index=True)),
    "long with decimal commas": (True, True, lambda frame: long_table(frame, OD, sep=";", decimal=",")),
    "long and quoted": (True, True, lambda frame: long_table(frame, OD, quoting=1, na_rep="NA")),
    "long without a header": (True, True, lambda frame: long_table(frame, OD, header=False)),
    "arcgis": (True, True, lambda frame: long_table(frame, ["OriginID", "DestinationID", "Total_Miles"], sep="\t")),
    "matrix": (True, True, lambda frame: frame.to_csv()),
    "matrix with a named corner": (True, True, lambda frame: frame.to_csv(index_label="id", sep="\t")),
    "matrix as R writes it": (True, True, lambda frame: frame.to_csv(index_label=False, sep=" ", na_rep="NA")),
    "matrix with decimal commas": (True, True, lambda frame: frame.to_csv(sep=";", decimal=",")),
    "matrix without an index": (False, True, lambda frame: frame.to_csv(index=False)),
    "bare matrix": (False, False, lambda frame: frame.to_csv(index=False, header=False)),
    "savetxt": (False, False, savetxt),
}
TRIANGLES = {
    "lower triangle": (True, True, lambda frame: triangle(frame, np.tril, np.nan).to_csv()),
    "upper triangle over zeros": (True, True, lambda frame: triangle(frame, np.triu, 0).to_csv()),
    "bare triangle": (False, False, lambda frame: savetxt(triangle(frame, np.tril, 0))),
}


def random_distances(random, *, two_sided):
    def labels(count, stem):
        return random.choice((range(count), range(1, count + 1), [f"{stem}{n}" for n in range(1, count + 1)]))

    rows = labels(random.choice((3, 4, 5, 9)), "node")
    columns = labels(random.choice((2, 3, 4, 5, 9)), "site") if two_sided else rows
    numbers = np.random.default_rng(random.randrange(10**9))
    values = numbers.uniform(2, 60, (len(rows), len(columns))).round(random.choice((0, 0, 1, 2, 15)))
    if has_gaps := random.random() < 0.25:
        values[numbers.random(values.shape) < 0.15] = np.nan
    if not two_sided:
        values = np.triu(values, 1) + np.triu(values, 1).T
    frame = pd.DataFrame(values, rows, columns)
    return frame.astype(int) if not has_gaps and (values % 1 == 0).all() else frame


@pytest.mark.parametrize(
    ("kind", "two_sided"), [*((kind, True) for kind in WRITERS), *((kind, None) for kind in WRITERS | TRIANGLES)]
)
def test_never_misread(kind, two_sided, tmp_path):
    (has_rows, has_columns, write), random, refused = (WRITERS | TRIANGLES)[kind], Random(kind), 0
    for _ in range(COUNT):
        frame, radius = random_distances(random, two_sided=two_sided), random.randint(5, 50)
        (path := tmp_path / "table.csv").write_text(content := write(frame))
        if "header" not in kind and has_rows and frame.notna().all(axis=None):
            with pytest.raises(InputError):
                capdom.read_instance(path)
        try:
            instance = capdom.read_instance(path, within=radius, two_sided=two_sided)
        except InputError:
            refused += 1
            continue
        columns = frame.columns if has_columns else range(frame.shape[1])
        rows = frame.index if has_rows or (has_columns and not two_sided) else range(len(frame))
        rows, columns = list(map(str, rows)), list(map(str, columns))
        if two_sided and set(rows) & set(columns):
            rows, columns = [f"client:{v}" for v in rows], [f"site:{u}" for u in columns]
        wanted = {frozenset((rows[v], columns[u])) for v, u in np.argwhere(frame.to_numpy() <= radius)}
        found = {frozenset((instance.nodes[v], instance.nodes[u])) for v, u in instance.edges()}
        assert (set(instance.nodes), found) == ({*rows, *columns}, {one for one in wanted if len(one) == 2}), content
    assert refused <= COUNT * (0.1 if has_rows and "header" not in kind else 0.5)
