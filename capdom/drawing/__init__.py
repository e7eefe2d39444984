"""Pictures of instances and solutions, and the paper's own figures."""

import warnings
from collections.abc import Callable
from io import BytesIO
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # it is slow to load, and a table or a layout does not need it
    from matplotlib.figure import Figure

_STYLE = {
    "svg.fonttype": "none",  # ids stay text
    "pdf.fonttype": 42,  # likewise
    "svg.hashsalt": "capdom",  # the same picture gives the same bytes
    "text.parse_math": False,  # an id may hold a $
    "text.usetex": False,
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica"],  # labels are measured in the first
}
_LEFT_OUT = {  # of the metadata, for the same reason as the salt
    "svg": ("Date", "Creator", "Format", "Type"),
    "png": ("Software",),
    "pdf": ("CreationDate", "Creator", "Producer"),
}


def rendered(draw: Callable[[], "Figure"], kind: str) -> bytes:
    """`kind` is svg, png or pdf."""
    import matplotlib as mpl

    out = BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = dict.fromkeys(_LEFT_OUT[kind])
        draw().savefig(out, format=kind, dpi=130, metadata=metadata, bbox_inches="tight")
    return out.getvalue()
