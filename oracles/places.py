"""The line of a user's code from which capdom was called."""

import os
import sys

_OURS = ("capdom.", "oracles.", "invariants.", "contextlib")


def callers_place() -> str:
    """`file:line`, of the innermost call outside capdom's own packages."""
    frame = sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith(_OURS):
        frame = frame.f_back
    return f"{frame.f_code.co_filename.rpartition(os.sep)[2]}:{frame.f_lineno}"
