"""Writes the README and the witnesses beside examples/variants, from one campaign on each variant."""

import argparse
import json
import shutil
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from running import capdom

from capdom.quantity import approximate
from invariants.catalogue import CLAIMS

VARIANTS = Path("examples/variants")
INGREDIENTS = {  # each variant, with its heading and what the paper does in its place
    "without_q": ("Without q_v", "A client keeps its rightmost child, q_v."),
    "without_p": ("Without p_v", "A client keeps its rightmost parent, p_v."),
    "without_j": ("Without j_v", "A client keeps j_v, the cheapest server whose capacity is above its demand."),
    "without_k": ("Without k_v", "Of the servers cheaper than j_v, a client keeps k_v, whose capacity is cheapest."),
    "without_repair_r": (
        "Without repair R",
        "A light server that opens fills its spare capacity from all its clients.",
    ),
    "without_modification": ("Without the modification", "A child closes if its load fits in an open neighbour."),
    "period_2": ("With period 2", "Every third layer makes one subproblem, so that its layers share no server."),
    "period_1": ("With period 1", "The layers are divided among three subproblems."),
}
INTRODUCTION = """# What is each ingredient for?

This page takes the paper's algorithm apart. Each section changes one ingredient, by a
[variant](../../docs/paper.md#variants), and lists the [claims](../../docs/claims.md) that then break, the smallest
first. A witness is the smallest instance that the search found, and a smaller one may exist. A claim that is not
listed held on every instance that was tried, which proves nothing.

A claim is judged by its whole statement. Some statements also say that the prices prove the ratio, and these can break
while the plan is still cheap.

`python benchmarks/ingredients.py --seconds {seconds}` writes this page. It runs `capdom fuzz --variant`
for that long on each variant, with instances of up to 12 vertices. To see a witness fail, or to follow its run:

```console
$ capdom replay examples/variants/witnesses/without_q.lemma-9a.json --variant examples/variants/without_q.py
lemma-9a: violated: ...
[exit 1]
$ capdom trace examples/variants/witnesses/without_q.lemma-9a.json --variant examples/variants/without_q.py
The ladder
```
"""


def section(name: str, report: dict[str, Any]) -> str:
    heading, ingredient = INGREDIENTS[name]
    scores = {row["id"]: row for row in report["claims"]}
    found = sorted(report["findings"], key=lambda one: (one["vertices"], list(CLAIMS).index(one["claim"])))
    lines = [f"## {heading}", "", f"In the paper's algorithm, {ingredient[0].lower()}{ingredient[1:]}"]
    lines += [
        f"With this variant, {len(found)} of the {len(scores)} claims broke in {report['instances']:,} instances.",
        "",
    ]
    lines += ["| claim | vertices of the witness | what happens there | worst figure found | bound |", "|---" * 5 + "|"]
    for finding in found:
        witness = VARIANTS / "witnesses" / f"{name}.{finding['claim']}.json"
        shutil.copy(finding["path"], witness)
        score = scores[finding["claim"]]
        figures = ("" if score[key] is None else approximate(Fraction(score[key]), 4) for key in ("worst", "bound"))
        cells = (
            f"`{finding['claim']}`",
            f"[{finding['vertices']}](witnesses/{witness.name})",
            finding["detail"],
            *figures,
        )
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=40)
    seconds = parser.parse_args().seconds
    shutil.rmtree(VARIANTS / "witnesses", ignore_errors=True)
    (VARIANTS / "witnesses").mkdir()
    sections = [INTRODUCTION.format(seconds=seconds)]
    for name in INGREDIENTS:
        with TemporaryDirectory() as folder:
            report = capdom("fuzz", "--variant", VARIANTS / f"{name}.py", "--time", seconds, "--out", folder).answer
            if "findings" not in report:
                raise SystemExit(json.dumps(report))
            sections.append(section(name, report))
    (VARIANTS / "README.md").write_text("\n".join(sections))
