"""The worst instance for one of the paper's claims, among its designs."""

from dataclasses import dataclass

from fuzz.designs.search import Anneal
from fuzz.running.tally import Failure
from fuzz.running.tasks import Begin
from fuzz.worst.records import Best
from fuzz.worst.search import Cooling, Slot


def designing(claim_id: str, max_vertices: int, out_degree: int | None) -> Cooling:
    def design(slot: Slot, start: Best | None) -> DesignRun:
        return DesignRun(Anneal(claim_id, slot.seed, slot.seconds, max_vertices, start and start.design, out_degree))

    return Cooling(design, resumed=1)


@dataclass(frozen=True)
class DesignRun:
    anneal: Anneal

    def run(self, begin: Begin) -> Best:
        instance, design, tried = self.anneal.cooled(begin)
        return Best(Failure(self.anneal.claim_id, instance, self.anneal.judged(instance)), tried, design)
