"""Which Python files are a user's own, and which belong to Python, to an installed library or to capdom."""

import os
import sys
import sysconfig
from functools import cache
from importlib.metadata import PathDistribution
from pathlib import Path
from types import ModuleType

_OUR_PACKAGES = ("capdom", "oracles", "invariants", "fuzz")
_FOLDERS_OF_LIBRARIES = {"site-packages", "dist-packages"}  # wherever they lie, since environments can be layered


@cache
def _pythons_and_ours() -> set[Path]:
    ours = (Path(__file__).parents[2] / package for package in _OUR_PACKAGES)
    pythons = (Path(sysconfig.get_path(name)) for name in ("stdlib", "platstdlib"))
    return {folder.resolve() for folder in (*ours, *pythons)}


@cache
def _installed_in(folder: Path) -> set[str]:
    """The top-level names that an installer has recorded there, as `pip install --target` does."""
    records = (PathDistribution(record).read_text("RECORD") or "" for record in folder.glob("*.dist-info"))
    return {line.partition(",")[0].partition("/")[0] for record in records for line in record.splitlines()}


@cache
def _is_a_librarys(path: Path) -> bool:
    if path.name in _FOLDERS_OF_LIBRARIES or path in _pythons_and_ours():
        return True
    return path != path.parent and (_is_a_librarys(path.parent) or path.name in _installed_in(path.parent))


@cache
def is_users_file(name: str) -> bool:
    return not name.startswith("<") and not _is_a_librarys(Path(os.path.realpath(name)))


def users_modules() -> dict[str, ModuleType]:
    """Those that are loaded now, and are written in Python."""
    found = {}
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if type(module) is ModuleType else None  # a lazy one must not be woken
        if isinstance(file, str) and file.endswith(".py") and is_users_file(file):
            found[name] = module
    return found
