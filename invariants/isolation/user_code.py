"""Which Python files are a user's own, and which belong to Python, to an installed library or to capdom."""

import os
import site
import sys
import sysconfig
from functools import cache
from pathlib import Path
from types import ModuleType

_OUR_PACKAGES = ("capdom", "oracles", "invariants", "fuzz")


@cache
def _library_folders() -> tuple[str, ...]:
    ours = (Path(__file__).parents[2] / package for package in _OUR_PACKAGES)
    python = (sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib"))
    folders = (*ours, *python, *site.getsitepackages(), site.getusersitepackages())
    return tuple(os.path.join(os.path.realpath(str(folder)), "") for folder in folders)


@cache
def is_users_file(name: str) -> bool:
    return not name.startswith("<") and not os.path.realpath(name).startswith(_library_folders())


def users_modules() -> dict[str, ModuleType]:
    """Those that are loaded now, and are written in Python."""
    found = {}
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if type(module) is ModuleType else None  # a lazy one must not be woken
        if isinstance(file, str) and file.endswith(".py") and is_users_file(file):
            found[name] = module
    return found
