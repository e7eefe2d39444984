"""Pictures of instances and solutions, and the paper's own figures."""

import warnings
from collections.abc import Callable
from io import BytesIO

import matplotlib as mpl
from matplotlib.figure import Figure

_STYLE = {
    "svg.fonttype": "none",  # ids stay text
    "svg.hashsalt": "capdom",  # the same picture gives the same bytes
    "text.parse_math": False,  # an id may hold a $
    "text.usetex": False,
    "font.size": 9,
}


def rendered(draw: Callable[[], Figure], kind: str) -> bytes:
    """`kind` is svg or png."""
    out = BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type") if kind == "svg" else ("Software",))
        draw().savefig(out, format=kind, dpi=130, metadata=metadata, bbox_inches="tight")
    return out.getvalue()
