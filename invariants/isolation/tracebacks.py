"""An exception in a user's code, told from the user's side."""

import traceback
from pathlib import Path
from types import TracebackType

from invariants.isolation.user_code import is_users_file

_LONGEST_MESSAGE = 200  # characters, on one line; the traceback has the rest


def users_frame(error: BaseException) -> traceback.FrameSummary:
    """The innermost line that the user wrote. If the user's code is installed like a library, its outermost line."""
    frames = traceback.extract_tb(_below_the_harness(error))
    return next((frame for frame in reversed(frames) if is_users_file(frame.filename)), frames[0])


def place_of(frame: traceback.FrameSummary) -> str:
    return f"{Path(frame.filename).name}:{frame.lineno}"


def headline(error: BaseException) -> str:
    """`KeyError: 'lost'`."""
    return ": ".join(filter(None, (type(error).__name__, message_of(error))))


def message_of(error: BaseException) -> str:
    try:
        return str(error).strip().partition("\n")[0][:_LONGEST_MESSAGE]
    except Exception:
        return ""


def whole_traceback(error: BaseException) -> str:
    return "".join(traceback.format_exception(type(error), error, _below_the_harness(error)))


def _below_the_harness(error: BaseException) -> TracebackType | None:
    """Without the frame that called the user's code and caught the exception."""
    whole = error.__traceback__
    return whole and (whole.tb_next or whole)
