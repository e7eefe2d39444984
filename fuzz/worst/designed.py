"""The worst instance for one of the paper's claims, among its designs."""

from dataclasses import dataclass

from fuzz.designs.search import Anneal
from fuzz.running.tally import Failure
from fuzz.running.tasks import Begin
from fuzz.worst.records import Best
from fuzz.worst.search import Cooling, Slot
from invariants.catalogue import Catalogue


def designing(claim_id: str, max_vertices: int, out_degree: int | None, catalogue: Catalogue) -> Cooling:
    def design(slot: Slot, start: Best | None) -> DesignRun:
        first = start and start.design
        return DesignRun(
            Anneal(claim_id, slot.seed, slot.seconds, max_vertices, first, out_degree, catalogue=catalogue)
        )

    return Cooling(design, resumed=1)


@dataclass(frozen=True)
class DesignRun:
    anneal: Anneal

    def run(self, begin: Begin) -> Best:
        instance, design, tried = self.anneal.cooled(begin)
        return Best(Failure(self.anneal.claim_id, instance, self.anneal.judged(instance)), tried, design)
