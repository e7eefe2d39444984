"""Someone's program as a solver."""

import shlex
import shutil
from dataclasses import dataclass
from typing import Any

from capdom.errors import InputError
from capdom.instance import Instance, Quantity
from fuzz.running.supervisor import CASE_SECONDS
from fuzz.solvers.answers import ended_unprepared
from fuzz.solvers.process_groups import Ending, run_program, scratch_folder
from fuzz.solvers.protocols import NATIVE, PACE
from fuzz.solvers.solver import Solver
from invariants.reports.verdicts import json_figure


@dataclass(frozen=True)
class ProgramTarget(Solver):
    command: str  # split as a shell would split it, but never given to one; {} becomes the instance's path
    ratio: Quantity | None = None
    term_after: float | None = None

    @property
    def case_seconds(self) -> float:
        """After this long on one case, its worker counts as hung. A case may run the solver many times."""
        return CASE_SECONDS + 30 * (self.seconds + (self.term_after or 0))

    def words(self) -> list[str]:
        try:
            words = shlex.split(self.command)
        except ValueError as error:
            raise InputError(f"--solver: {error}") from None
        if self.protocol != PACE and not any("{}" in word for word in words):
            raise InputError(
                "--solver: the command needs {} where the instance's path goes, "
                "or --protocol pace if it reads a .gr file from standard input"
            )
        if not words or shutil.which(words[0]) is None:
            raise InputError(f"--solver: {''.join(words[:1])!r} is not a program that can be run")
        return words

    def promise(self, given: Instance) -> Quantity | None:
        return self.ratio

    def run(self, given: Instance) -> Ending:
        with scratch_folder() as folder:
            path = folder / f"instance{self.protocol.suffix}"
            path.write_text(self.protocol.instance_text(given))
            arguments = [word.replace("{}", str(path)) for word in self.words()]
            source = path if self.protocol == PACE else None
            try:
                ending = run_program(arguments, self.seconds, source, self.term_after)
                if self.term_after is not None and ended_unprepared(ending):  # a slow start is no finding
                    ending = run_program(arguments, self.seconds, source, self.term_after + self.seconds)
            except OSError as error:
                raise InputError(f"--solver: the program cannot be started: {error.strerror}") from None
        return ending

    def story(self) -> dict[str, Any]:
        story = {"solver": self.command, "ratio": json_figure(self.ratio), "timeout": self.seconds}
        story |= {"protocol": self.protocol.name} if self.protocol != NATIVE else {}
        return story | ({} if self.term_after is None else {"term_after": self.term_after})
