"""The ways a call can fail. Each has its own exit code (see capdom.cli)."""

from typing import NamedTuple

from capdom.instance import Node, Quantity


class InputError(ValueError):
    """The input or the call cannot be used. The message names the file, the place and the cause."""


class InputWarning(UserWarning):
    """Part of the input was dropped or ignored, or one of two readings was taken."""


class NotPlanarError(InputError):
    """The paper's algorithm was asked to run on a graph that is not planar."""


class Shortage(NamedTuple):
    """Why there is no plan: these clients need more than all the sites that they can reach may hold."""

    clients: tuple[Node, ...]
    demand: Quantity
    sites: tuple[Node, ...]
    capacity: Quantity  # with the most copies of each


class OutOfReach(str):
    """A reader's note that a client has no site within the radius. Only the reader saw the longer distances."""

    client: Node


class InfeasibleError(ValueError):
    """No plan serves all the demand."""

    def __init__(self, message: str = "", shortage: Shortage | None = None) -> None:
        super().__init__(message)
        self.shortage = shortage


class UndecidedError(RuntimeError):
    """A search or an oracle could not settle its answer within its budget."""


class MissingToolError(RuntimeError):
    """A program that the verdict needs is not installed, or does not work. The message says how to get it."""


class InternalError(RuntimeError):
    """One of capdom's own results failed its exact check, and was withheld."""


def is_out_of_memory(error: BaseException) -> bool:
    """Python's own error, or what the loader, a thread, Z3 or a C++ library says in its place."""
    signs = ("out of memory", "bad_alloc", "failed to map segment", "cannot allocate", "can't start new thread")
    return isinstance(error, MemoryError) or any(sign in str(error).lower() for sign in signs)


def printable(text: str) -> str:
    """One line, with no control character that a terminal or an XML parser would act on."""
    return text if text.isprintable() else "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
