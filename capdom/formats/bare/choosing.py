"""Which reading the file bears out. Where nothing settles it, the user is asked."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from capdom.errors import InputError
from capdom.formats.bare import adjacency_lists, counted_edges, edge_lists, gal, matrices, metis
from capdom.formats.bare.reading import Fit, Misleading, Reading
from capdom.formats.bare.rows import Rows, rows_of
from capdom.formats.columns import Choices
from capdom.formats.notes import Caution
from capdom.formats.pairs.rule import Rule
from capdom.formats.text import Text
from capdom.instance import Instance
from capdom.wording import counted, option


def read_graph(file: Text, choices: Choices, rule: Rule, by_suffix: str | None) -> Instance:
    """The suffix decides only between readings that the content confirms, and which error to show."""
    format = rule.format
    if (format or by_suffix) not in ("metis", "gal"):  # their lines may start with weights or counts
        edge_lists.count_ids(file)
    text, name = file.whole(), file.name
    rows = cache(lambda: rows_of(text, name))
    readers: dict[str, Callable[[], Reading]] = {
        "metis": lambda: metis.reading(text, name),
        "gal": lambda: gal.reading(text, name),
        "matrix": lambda: matrices.reading(rows()),
        "counted-edges": lambda: counted_edges.reading(rows()),
        "adjacency-list": lambda: adjacency_lists.reading(rows()),
        "edges": lambda: edge_lists.reading(rows(), forced=format is not None),
    }
    if format is not None:
        return replace(readers[format]().built(name, choices), format=format)

    readings, errors = [], {}
    for kind, reader in readers.items():
        try:
            readings.append(reader())
        except InputError as error:
            errors[kind] = error
    best = max((one.fit for one in readings), default=Fit.POSSIBLE)
    if best < Fit.COUNTED and (near := [kind for kind, error in errors.items() if isinstance(error, Misleading)]):
        raise errors.get(by_suffix, errors[near[0]]) if by_suffix in ("metis", "gal") else errors[near[0]]
    if best == Fit.PLAIN and by_suffix in ("metis", "adjacency-list") and _has_whole_weights(rows()):
        raise InputError(
            f"{errors.get(by_suffix) or f'{name}: some neighbours have no list of their own'}; "
            f"give {option('format', by_suffix)}, or {option('format', 'edges')} if the last columns are weights"
        )
    if best == Fit.POSSIBLE:
        raise errors.get(by_suffix or "", errors["edges"])

    rivals = _rivals(readings, best, by_suffix)
    built = {one.format: one.built(name, choices) for one in rivals}
    disagree = len(built) > 1 and len(set(map(_shape, built.values()))) > 1
    if disagree or (best == Fit.DOUBTFUL and len(built) == 1):
        raise InputError(f"{name}: nothing in the file settles how to read it: {_offered(rivals, built)}")
    kind, instance = next(iter(built.items()))
    if kind in ("edges", "counted-edges") and not rule.every_row:
        edge_lists.ask_about_values(rows(), rivals[0])
    has_colons = kind == "adjacency-list" and best == Fit.STRUCTURED
    if "edges" not in errors and "edges" not in built and not has_colons:
        why = "its rows bear that out" if kind in ("matrix", "adjacency-list") else "its first line gives its counts"
        note = f"read as {kind}, since {why}; {option('format', 'edges')} reads each line as an edge"
        instance = replace(instance, notes=(Caution(note), *instance.notes))
    return replace(instance, format=kind)


def _has_whole_weights(rows: Rows) -> bool:
    """They may as well be more neighbours."""
    more = [cell for _, cells in rows.lines for cell in cells[2:]]
    return bool(more) and all(map(str.isdigit, more))


def _rivals(readings: Sequence[Reading], best: Fit, by_suffix: str | None) -> list[Reading]:
    """A doubtful reading stands beside the plain one. It is taken only if they come to the same graph."""
    if best == Fit.DOUBTFUL:
        return [one for one in reversed(readings) if one.fit >= Fit.PLAIN]
    rivals = [one for one in readings if one.fit == best]
    return [one for one in rivals if one.format == by_suffix != "edges" and best >= Fit.COUNTED] or rivals


def _shape(instance: Instance) -> object:
    nodes = instance.nodes
    edges = frozenset(frozenset((nodes[v], nodes[u])) for v, u in instance.edges())
    return frozenset(zip(nodes, instance.cost, strict=True)), edges


def _offered(rivals: Sequence[Reading], built: dict[str, Instance]) -> str:
    return "; ".join(
        f"{option('format', kind)} reads {counted(len(one.nodes), 'vertex')} and {counted(one.edge_count, 'edge')}"
        + f", {reading.doubt}" * bool(reading.doubt)
        for reading, (kind, one) in zip(rivals, built.items(), strict=True)
    )
