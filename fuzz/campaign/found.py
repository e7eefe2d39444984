"""A campaign's findings. Each name has one, in two files: its smallest instance, and its worst."""

from dataclasses import replace
from math import inf

from capdom.instance import Quantity
from fuzz import findings
from fuzz.campaign.store import Store
from fuzz.findings import Finding
from fuzz.running.tally import Failure
from fuzz.running.targets import Target

_WORST = ".worst"


class Found(dict[str, Finding]):
    def __init__(self, store: Store, target: Target) -> None:
        self._folder = store.folder / "findings"
        self._gravest: dict[str, Quantity] = {}
        for path in sorted(self._folder.glob("*.json")):
            if not path.stem.endswith(_WORST):
                failure = findings.load(path)
                worst = self._folder / findings.file_name(failure.name, _WORST)
                self[failure.name] = findings.finding_of(path, failure, target, worst if worst.exists() else None)
                if worst.exists():
                    self._gravest[failure.name] = findings.load(worst).gravity

    def is_smaller(self, failure: Failure) -> bool:
        return failure.name not in self or failure.size < self[failure.name].failure.size

    def keep(self, failure: Failure, target: Target) -> None:
        name = failure.name
        smallest, worst = (self._folder / findings.file_name(name, suffix) for suffix in ("", _WORST))
        if self.is_smaller(failure):
            saved = findings.save_with_files(failure, target, smallest)
            self[name] = replace(saved, worst_path=worst if name in self._gravest else None)
        if failure.gravity > self._gravest.get(name, -inf):
            findings.save_with_files(failure, target, worst)
            self._gravest[name] = failure.gravity
            self[name] = replace(self[name], worst_path=worst)
