"""The folder of `prove --lemmas --smt2`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from capdom.formats.writing import make_folder, write_atomically
from invariants.symbolic.formulas import Written

_README = Path(__file__).with_name("smt2_readme.md")


class Export:
    def __init__(self, folder: Path, lemma_ids: Iterable[str]) -> None:
        """An earlier run's formulas for these lemmas are removed, since they would pass for this one's."""
        self.folder = folder
        self.trusts: dict[str, set[str]] = defaultdict(set)
        self.counts: dict[str, int] = defaultdict(int)
        make_folder(folder)
        earlier = re.compile(rf"({'|'.join(map(re.escape, lemma_ids))})\.n\d+-\d+\.smt2")
        for path in folder.iterdir():
            if earlier.fullmatch(path.name):
                path.unlink()

    def write(self, lemma_id: str, vertices: int, earlier: int, formulas: Sequence[Written]) -> None:
        for number, formula in enumerate(formulas, earlier + 1):
            (self.folder / f"{lemma_id}.n{vertices}-{number:04}.smt2").write_text(formula.text)
            self.trusts[lemma_id] |= formula.trusts
            self.counts[lemma_id] += 1

    def line_for(self, lemma_id: str) -> str:
        more = f" They also trust {'; '.join(sorted(self.trusts[lemma_id]))}." if self.trusts[lemma_id] else ""
        return f"Its formulas, {self.counts[lemma_id]:,} in all, are in {self.folder}.{more}"

    def write_readme(self, headlines: Mapping[str, str]) -> None:
        lines = (f"- `{key}`: {headline}. {self.line_for(key)}\n" for key, headline in headlines.items())
        write_atomically(self.folder / "README.md", _README.read_text() + "".join(lines))
