"""Public names that load on first use, so that `capdom --help` and a pytest run with no lemma import no solver."""

from collections.abc import Callable, Collection, Iterable
from importlib import import_module


def lazy_names(
    package: str, names: Collection[str], homes: Iterable[str], submodules: Collection[str] = ()
) -> Callable[[str], object]:
    """A `__getattr__` for `package`. It looks for each of `names` in the submodules `homes`, in that order."""

    def find(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if name in submodules:
            return import_module(f"{package}.{name}")
        modules = (import_module(f"{package}.{home}") for home in homes)
        found = next(getattr(module, name) for module in modules if hasattr(module, name))
        setattr(import_module(package), name, found)
        return found

    return find
