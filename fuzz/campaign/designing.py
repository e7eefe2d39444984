"""The part of a campaign that goes to designed instances. Blind ones stay far from a bound, even a false one."""

import time
from dataclasses import dataclass, field

from capdom.instance import Instance
from fuzz.designs.search import Anneal, has_designs_in
from fuzz.instances.generation import Space
from fuzz.running.tally import Tally
from fuzz.running.targets import Target
from fuzz.running.tasks import Begin, Elite, Search

_SHARE = 1 / 3  # of the workers' time
_SHORTEST, _LONGEST = 0.3, 12.0  # seconds
_LARGEST = 60  # vertices


@dataclass(frozen=True)
class Designed:
    """One cooling run. Its best design is then examined like any other instance."""

    target: Target
    space: Space
    anneal: Anneal

    def run(self, begin: Begin) -> tuple[Tally, dict[str, Elite], int]:
        instance, _, tried = self.anneal.cooled(begin)
        given: tuple[Instance, ...] = (instance,) if self.space.fits(instance) else ()
        return *Search(self.target, self.space, self.anneal.seed, len(given), given=given).run(begin), tried


@dataclass
class Designer:
    """Gives the claims that measure a ratio their turns."""

    target: Target
    space: Space
    started: float = field(default_factory=time.monotonic)
    runs: int = 0
    seconds: float = 0

    @property
    def claim_ids(self) -> list[str]:
        return [claim.id for claim in self.target.claims if has_designs_in(self.space, claim)]

    def due(self, seed: str, jobs: int, deadline: float) -> Designed | None:
        """Runs grow with the campaign, so that a short one does not wait for them."""
        now, claim_ids = time.monotonic(), self.claim_ids
        seconds = min(max(_SHORTEST, (now - self.started) / 3), _LONGEST, (deadline - now) / 2)
        if not claim_ids or seconds < _SHORTEST or self.seconds > _SHARE * jobs * (now - self.started):
            return None
        claim_id = claim_ids[self.runs % len(claim_ids)]
        self.runs, self.seconds = self.runs + 1, self.seconds + seconds
        size, catalogue = min(self.space.max_vertices, _LARGEST), self.target.catalogue
        return Designed(self.target, self.space, Anneal(claim_id, seed, seconds, size, catalogue=catalogue))
