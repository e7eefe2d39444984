"""Pickling a user's functions, so that in a helper each shares its global variables with the rest of its module."""

import hashlib
import io
import marshal
import sys
from collections import ChainMap
from collections.abc import Iterator, Set
from contextlib import contextmanager
from functools import reduce
from importlib import import_module
from types import CellType, CodeType, FunctionType
from typing import Any, ClassVar

import cloudpickle

from invariants.isolation.user_code import users_modules

_ATTRIBUTES = ("__name__", "__qualname__", "__module__", "__doc__", "__defaults__", "__kwdefaults__", "__dict__")


def pickled(value: object, running: Set[str]) -> bytes:
    """What the `running` modules define goes by value, with copies of the global variables that it uses."""
    with _by_value(running):
        _Pickler(stream := io.BytesIO(), running).dump(value)
    return stream.getvalue()


def digest_of(value: object) -> bytes | None:
    """To compare a variable between two processes. It is None if the value cannot be pickled."""
    try:
        _Comparer(stream := io.BytesIO(), {"__main__"}).dump(value)
    except Exception:
        return None
    return hashlib.sha256(stream.getvalue()).digest()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    # cloudpickle would drop each function's file name, and a traceback could then show no source.
    dispatch_table: ClassVar[Any] = ChainMap(
        {CodeType: lambda code: (marshal.loads, (marshal.dumps(code),))}, cloudpickle.Pickler.dispatch_table
    )

    def __init__(self, stream: io.BytesIO, running: Set[str]) -> None:
        super().__init__(stream)
        self._running = running

    def reducer_override(self, value: object) -> Any:
        if type(value) is not FunctionType or _is_found_by_its_name(value):
            return super().reducer_override(value)
        home = value.__globals__.get("__name__")
        if home in self._running or getattr(sys.modules.get(str(home)), "__dict__", None) is not value.__globals__:
            return super().reducer_override(value)
        attributes = {name: getattr(value, name) for name in _ATTRIBUTES}
        # The closure follows as state, since it may hold the function itself.
        return _function_in, (home, value.__code__), (attributes, value.__closure__ or ()), None, None, _fill


class _Comparer(_Pickler):
    """The bytes of the same code differ between processes."""

    dispatch_table: ClassVar[Any] = ChainMap(
        {CodeType: lambda code: (str, (f"{code.co_filename}:{code.co_firstlineno}",))}, _Pickler.dispatch_table
    )


def _is_found_by_its_name(function: FunctionType) -> bool:
    home: object = sys.modules.get(function.__module__)
    return reduce(lambda owner, name: getattr(owner, name, None), function.__qualname__.split("."), home) is function


def _function_in(home: str, code: CodeType) -> FunctionType:
    return FunctionType(code, vars(import_module(home)), closure=tuple(CellType() for _ in code.co_freevars))


def _fill(function: FunctionType, state: tuple[dict[str, object], tuple[CellType, ...]]) -> None:
    attributes, cells = state
    for name, value in attributes.items():
        setattr(function, name, value)
    for ours, given in zip(function.__closure__ or (), cells, strict=True):
        if given != CellType():  # which is empty
            ours.cell_contents = given.cell_contents


@contextmanager
def _by_value(names: Set[str]) -> Iterator[None]:
    names = names - cloudpickle.list_registry_pickle_by_value()
    modules = [module for name, module in users_modules().items() if name in names and name == module.__name__]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
