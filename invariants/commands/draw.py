"""`capdom draw`."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from capdom.cli import Exit
from capdom.cli.options import instance_argument, json_option, output_option
from capdom.cli.paths import Input, command
from capdom.errors import InputError
from capdom.instance import Instance, Vertex
from capdom.solution import Solution
from invariants.commands.options import variant_option

_PICTURES, _LATEX = ("svg", "png", "pdf"), ("tex", "tikz")


@command()
@instance_argument
@click.argument("solution", type=Input(), required=False)
@click.option(
    "--figure",
    type=click.Choice(["network", "patches", "circle", "ladder", "reduced", "paper", "table"]),
    default="network",
    show_default=True,
    help="patches colours those of SOLUTION's proof. circle, ladder and reduced are the paper's figures for an "
    "outerplanar graph, and paper is all three. table is the instance as a LaTeX table.",
)
@click.option(
    "--layout",
    type=click.Choice(["auto", "springs"]),
    default="auto",
    show_default=True,
    help="auto uses the file's x and y, or else draws a planar graph without crossings. springs keeps near vertices "
    "near, and lets edges cross.",
)
@variant_option
@output_option("The picture: .svg, .png or .pdf, or .tex for TikZ or a table.", required=True)
@json_option
def draw(
    instance: Instance,
    file: Path,
    solution: Path | None,
    figure: str,
    layout: str,
    variant: Path | None,
    output: Path,
    as_json: bool,
) -> int:
    """Draw a network, a solution on it, or the paper's figures."""
    kind = output.suffix.lower().removeprefix(".")
    if kind not in (*_PICTURES, *_LATEX):
        raise InputError(f"{output}: a picture's name must end in .svg, .png, .pdf, or .tex for LaTeX")
    if figure == "table" and kind not in _LATEX:
        raise InputError(f"{output}: --figure table is LaTeX, so the name must end in .tex")
    if figure == "patches" and kind in _LATEX:
        raise InputError(f"{output}: --figure patches has no TikZ form; write a .pdf instead")
    if layout != "auto" and figure not in ("network", "patches"):
        raise InputError(f"--figure {figure} has a layout of its own, so it takes no --layout")
    _require_the_right_algorithm(instance, file, figure, variant)

    from capdom.cli import terminal
    from capdom.formats.writing import write_atomically

    title, marked = _subject(instance, file)
    plan = None
    if solution is not None:
        plan, verdict = _checked(instance, file, solution, must_be_valid=figure == "patches")
        title += f": {verdict}"
    placed = _as_springs(instance) if layout == "springs" else instance
    write_atomically(output, _drawn(placed, plan, figure, kind, title, marked, variant))
    if as_json:
        terminal.print_json({"path": str(output), "figure": figure, "instance": terminal.what_was_read(instance)})
    else:
        click.echo(f"written to {output}")
    return Exit.OK


def _require_the_right_algorithm(instance: Instance, file: Path, figure: str, variant: Path | None) -> None:
    """The paper's H_i would not show what a variant's finding says."""
    from capdom.drawing.paper_figures import WITH_REDUCTIONS

    found_with = (instance.finding or {}).get("variant")
    if variant is not None and figure not in WITH_REDUCTIONS:
        raise InputError("--variant changes only the H_i, so it needs --figure reduced or --figure paper")
    if variant is None and found_with and figure in WITH_REDUCTIONS:
        raise InputError(f"{file} was found with the variant {found_with!r}; name that file with --variant")


def _as_springs(instance: Instance) -> Instance:
    from capdom.drawing.layout import positions

    return replace(instance, coordinates=tuple(map(tuple, positions(instance, as_springs=True).tolist())))


def _subject(instance: Instance, file: Path) -> tuple[str, list[Vertex]]:
    """A title and the vertices to mark. A finding is titled by its claim, and marks those that its verdict names."""
    story = instance.finding or {}
    if not isinstance(story.get("claim"), str):
        return file.absolute().name, []
    named = story["vertices"] if isinstance(story.get("vertices"), list) else []
    title = " ".join(str(story[key]) for key in ("claim", "verdict") if key in story)
    return title, [v for v, node in enumerate(instance.nodes) if str(node) in named]


def _checked(instance: Instance, file: Path, solution: Path, *, must_be_valid: bool) -> tuple[Solution, str]:
    """The plan, and the checker's verdict on it."""
    from capdom import verification
    from capdom.cli import terminal
    from capdom.formats.solutions import read_solution

    plan = verification.with_assignment(instance, read_solution(solution, instance))
    result, is_optimal = verification.judge(instance, plan)
    if result.cost is None:
        raise InputError(f"{solution}: this is no solution of {file}: {result.faults[0]}")
    if result.valid:
        return plan, terminal.quality(result.cost, result.cost if is_optimal else result.lower_bound)
    if must_be_valid:
        raise InputError(f"{solution}: this is no valid solution of {file}: {result.faults[0]}")
    return plan, f"INVALID, {result.faults[0]}"


def _drawn(
    instance: Instance,
    plan: Solution | None,
    figure: str,
    kind: str,
    title: str,
    marked: list[Vertex],
    variant: Path | None,
) -> str | bytes:
    from capdom.drawing import latex, network, paper_figures, rendered, tikz
    from invariants.commands.trace import run_of_a_variant

    if figure == "table":
        return latex.table(instance, plan, title)
    if figure == "patches":
        if plan is None or plan.proof is None:
            raise InputError("--figure patches needs a SOLUTION that holds a proof")
        patches = plan.proof.patches
        return rendered(lambda: network.patches_figure(instance, patches, title), kind)
    if figure == "network":
        if kind in _LATEX:
            return tikz.network_tikz(instance, plan, title, marked)
        return rendered(lambda: network.network_figure(instance, plan, title, marked), kind)
    run = None if variant is None else partial(run_of_a_variant, instance, None, variant, None)
    subject = paper_figures.subject_of(instance, figure, marked, run)
    if kind in _LATEX:
        return tikz.paper_tikz(subject, figure, title)
    return rendered(lambda: paper_figures.paper_figure(subject, figure, title), kind)
