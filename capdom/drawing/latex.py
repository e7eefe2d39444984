"""An instance as a LaTeX table, and text and numbers as LaTeX. The table needs no package."""

from collections.abc import Iterable, Sequence
from unicodedata import normalize

from capdom.errors import printable
from capdom.instance import Instance, Quantity
from capdom.quantity import exact_text
from capdom.solution import Solution

# pdfTeX's default encoding lacks these. T1 has them, and needs no package.
_IN_T1 = (
    {"Đ": r"\DJ", "đ": r"\dj", "Ð": r"\DH", "ð": r"\dh", "Þ": r"\TH", "þ": r"\th", "Ŋ": r"\NG", "ŋ": r"\ng"}
    | {normalize("NFC", f"{letter}\N{COMBINING OGONEK}"): rf"\k{{{letter}}}" for letter in "AaEeIiOoUu"}
    | {"«": r"\guillemotleft", "»": r"\guillemotright", "„": r"\quotedblbase"}
)
# No encoding of pdfTeX's has these, so they are put together.
_BAR = r"\mbox{\rlap{\hspace{%sem}\rule[%sex]{%sem}{0.04em}}%s}"  # its indent, its height, its length, and the letter
_BUILT = {
    "Ħ": _BAR % (0.03, 1.15, 0.69, "H"),
    "ħ": _BAR % (0.02, 1.2, 0.32, "h"),
    "Ŧ": _BAR % (0.2, 0.75, 0.33, "T"),
    "ŧ": _BAR % (0.02, 0.5, 0.3, "t"),
    "Ŀ": r"L\llap{$\cdot$}",
    "ŀ": r"l$\cdot$",
    "∞": r"$\infty$",
}
_ESCAPES = str.maketrans(
    {char: f"\\{char}" for char in "#$%&_{}"}
    | {char: f"{{{char}}}" for char in "[]*-`'"}  # or they would be an option of \\, or form a ligature
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", '"': r"\texttt{\char34}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    | {char: rf"{{\fontencoding{{T1}}\selectfont{command}}}" for char, command in _IN_T1.items()}
    | _BUILT
)


def as_text(value: object) -> str:
    """LaTeX that prints `value` as it is, and runs nothing of it."""
    return normalize("NFC", printable(str(value))).translate(_ESCAPES)


def as_number(value: Quantity | None) -> str:
    """Exact. None is unlimited."""
    return r"$\infty$" if value is None else f"${exact_text(value)}$"


def table(instance: Instance, solution: Solution | None, title: str) -> str:
    """One row for each vertex."""
    columns = {"$w(v)$": instance.cost, "$c(v)$": instance.capacity, "$d(v)$": instance.demand}
    if instance.limits:
        columns |= {"least copies": instance.min_copies, "most copies": instance.max_copies}
    if solution is not None:
        columns["$x(v)$"] = tuple(solution.copies.get(node, 0) for node in instance.nodes)
    names = list(map(as_text, instance.nodes))
    rows = [
        [names[v], *(as_number(values[v]) for values in columns.values()), ", ".join(names[u] for u in neighbours)]
        for v, neighbours in enumerate(instance.neighbours)
    ]
    return tabular(title, f"l{'r' * len(columns)}l", ["$v$", *columns, "neighbours"], rows)


def tabular(title: str, alignments: str, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are LaTeX already."""
    lines = [
        f"% {printable(title)}",
        rf"\begin{{tabular}}{{{alignments}}}",
        r"\hline",
        _row(headers),
        r"\hline",
        *map(_row, rows),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
