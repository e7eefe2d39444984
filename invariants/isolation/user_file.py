"""A Python file that the user has named. It is only ever imported in a helper process."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import invalidate_caches
from itertools import takewhile
from pathlib import Path
from types import ModuleType

from capdom.errors import InputError
from invariants.isolation import tracebacks
from invariants.isolation.user_code import users_modules


@dataclass(frozen=True)
class UserFile:
    path: Path  # absolute, so that a worker in another folder finds it
    name: str = field(compare=False)  # as the user wrote it

    def module_and_digest(self) -> tuple[ModuleType, str]:
        try:
            source = self.path.read_bytes()
        except OSError as error:
            raise InputError(f"{self.name}: cannot be read: {error.strerror}") from None
        before = users_modules().keys()
        module = self._imported(source)
        imported = [Path(str(one.__file__)) for name, one in users_modules().items() if name not in before]
        return module, _digest([self.path, *imported], self.path.parent)

    def _imported(self, source: bytes) -> ModuleType:
        """As Python would run it, with its folder first on the path, but not as `__main__`. It may be in a package."""
        packages = list(takewhile(lambda folder: (folder / "__init__.py").is_file(), self.path.parents))
        sys.path[:0] = [*(str(folder.parent) for folder in packages[-1:]), str(self.path.parent)]
        sys.argv[:] = [self.name]
        sys.dont_write_bytecode = True  # bytecode is trusted by its date, which misses an edit in the same second
        invalidate_caches()
        package = ".".join(folder.name for folder in reversed(packages))
        name = f"{package}.{self.path.stem}".removeprefix(".")
        module = ModuleType(f"{name}_of_the_user" if name in sys.modules else name)
        module.__file__, module.__package__ = str(self.path), package
        sys.modules[module.__name__] = module
        try:
            exec(compile(source, self.path, "exec", dont_inherit=True), vars(module))
        except BaseException as error:
            raise InputError(self._told(error)) from None
        return module

    def _told(self, error: BaseException) -> str:
        if isinstance(error, SyntaxError) and error.filename:
            return f"{Path(error.filename).name}:{error.lineno}: {type(error).__name__}: {error.msg}"
        frame = tracebacks.users_frame(error)
        place = self.name if frame.filename == __file__ else tracebacks.place_of(frame)
        if isinstance(error, InputError):
            return f"{place}: {error}"
        return f"{place}: {tracebacks.headline(error)}, so {self.name} cannot be imported"


def _digest(files: Iterable[Path], folder: Path) -> str:
    """Of these files, and of those in `folder` that they would import later, inside a function."""
    sources: dict[Path, bytes] = {}
    pending = list(files)
    while pending:
        path = pending.pop().resolve()
        if path not in sources:
            with suppress(OSError, SyntaxError, ValueError):
                sources[path] = path.read_bytes()
                for name in _imported_names(sources[path]):
                    pending += (folder / f"{name}.py", *(folder / name).glob("**/*.py"))
    digests = sorted(hashlib.sha256(source).digest() for source in sources.values())
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _imported_names(source: bytes) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module.partition(".")[0]
