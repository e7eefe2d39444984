"""A campaign has one stream of instances for each space. Lemmas about different families need different ones."""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzz.aims import Aim
from fuzz.campaign.designing import Designer
from fuzz.campaign.store import Store
from fuzz.instances.generation import Space
from fuzz.running.targets import Target
from fuzz.running.tasks import Elite, claim_of


@dataclass(eq=False)
class Stream:
    target: Target
    space: Space
    designer: Designer
    elites: dict[str, Elite]
    examined: int  # in the whole campaign, by the claim that has seen fewest
    batches: int = 0  # in this run

    def promote(self, elites: dict[str, Elite]) -> None:
        for key, elite in elites.items():
            if key not in self.elites or elite.share >= self.elites[key].share:
                self.elites[key] = elite


def streams_of(aims: Sequence[Aim], store: Store) -> list[Stream]:
    hunted = {claim.id for aim in aims for claim in aim.target.claims}
    streams = []
    for target, space in aims:
        own = {claim.id for claim in target.claims}
        fitting = {niche: elite for niche, elite in store.elites.items() if space.fits(elite.instance)}
        elites = {niche: elite for niche, elite in fitting.items() if claim_of(niche) not in hunted - own}
        # Instances that were examined for other claims do not count towards these.
        examined = min((store.tally.score(key).verdicts.total() for key in own), default=store.tally.instances)
        streams.append(Stream(target, space, Designer(target, space), elites, examined))
    return streams
