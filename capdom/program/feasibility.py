"""Whether an instance has a plan. If it has none, a small set of clients shows why (Hall's theorem)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from capdom.errors import InfeasibleError, InternalError, OutOfReach, Shortage
from capdom.instance import Instance, Quantity, Vertex
from capdom.program.transport import transport
from capdom.quantity import approximate, exact_text
from capdom.shortage_checker import totals_for
from capdom.wording import named

_CENTRES = 30  # round which a shortage is looked for
_MOST_WORK = 150_000  # clients, in all the flows that make it smaller


def unservable(instance: Instance) -> list[Vertex]:
    """The clients with no capacity in reach. Without limits on copies, only they make an instance infeasible."""
    capacity = instance.capacity
    return [
        v
        for v, row in enumerate(instance.neighbours)
        if instance.demand[v] and capacity[v] == 0 and all(capacity[u] == 0 for u in row)
    ]


def is_feasible(instance: Instance) -> bool:
    """If demand may be split. program/single_servers.py has the search that inseparable demand needs."""
    if not instance.limits:
        return not unservable(instance)
    needs = _Needs(instance)
    return not needs.short_among(list(needs.servers))


def require_feasible(instance: Instance) -> None:
    for note in instance.notes:
        if isinstance(note, OutOfReach) and note.client in instance.index:
            clients = [instance.index[note.client]]
            if totals_for(instance, clients).is_short:  # the instance may have been changed since it was read
                raise InfeasibleError(f"infeasible: {note}", checked_shortage(instance, clients))
    if stranded := unservable(instance):
        client = instance.name(stranded[0])
        raise InfeasibleError(
            f"infeasible: client {client} has demand, but neither it nor a neighbour has any capacity",
            checked_shortage(instance, stranded[:1]),
        )
    if instance.limits and instance.inseparable:
        _require_that_each_fits(instance)
    if instance.limits and (clients := _Needs(instance).small_shortage()):
        shortage = checked_shortage(instance, sorted(clients))
        raise InfeasibleError(f"infeasible: {explained(shortage)}", shortage)


def _require_that_each_fits(instance: Instance) -> None:
    for v in filter(instance.demand.__getitem__, instance.vertices):
        if totals_for(instance, [v]).is_short:
            shortage = checked_shortage(instance, [v])
            raise InfeasibleError(f"infeasible: {explained(shortage, inseparable=True)}", shortage)


def checked_shortage(instance: Instance, clients: Sequence[Vertex]) -> Shortage:
    """Added up from the instance alone, so that no verdict rests on the flow."""
    demand, sites, capacity = totals = totals_for(instance, clients)
    if capacity is None or not totals.is_short:
        raise InternalError("the clients that were found to be short of capacity are not")
    nodes = instance.nodes
    return Shortage(tuple(nodes[v] for v in clients), demand, tuple(nodes[u] for u in sites), capacity)


def explained(shortage: Shortage, *, inseparable: bool = False) -> str:
    demand, capacity = approximate(shortage.demand, 12), approximate(shortage.capacity, 12)
    if demand == capacity:
        demand, capacity = exact_text(shortage.demand), exact_text(shortage.capacity)
    needs = f"{named(shortage.clients, 'client')} {'needs' if len(shortage.clients) == 1 else 'need'} {demand}"
    if not shortage.sites:
        return f"{needs}, but there is no site in reach that has capacity and may be bought"
    if inseparable and len(shortage.clients) == 1:
        sites = named(shortage.sites, "site")
        return (
            f"{needs} from one site, but none of the {sites} in reach can hold more than {capacity} within max_copies"
        )
    return f"{needs}, but the {named(shortage.sites, 'site')} in reach can hold only {capacity} within max_copies"


class _Needs:
    """The clients who have no unlimited server in reach."""

    def __init__(self, instance: Instance) -> None:
        self._demand, self._work = instance.demand, 0
        self._room: dict[Vertex, Quantity] = {}
        for u, (each, (_, most)) in enumerate(zip(instance.capacity, instance.limits, strict=True)):
            if not instance.can_serve(u):
                self._room[u] = 0
            elif each is not None and most is not None:
                self._room[u] = each * most
        self.servers = {
            v: [u for u in (v, *row) if self._room[u]]
            for v, row in enumerate(instance.neighbours)
            if instance.demand[v] and v in self._room and all(map(self._room.__contains__, row))
        }

    def short_among(self, clients: Sequence[Vertex]) -> list[Vertex]:
        """Some of them who are short together, in the same order; none if all can be served."""
        self._work += len(clients) + 5
        return transport({v: self._demand[v] for v in clients}, self.servers, self._room).stuck if clients else []

    def small_shortage(self) -> list[Vertex]:
        """One client if that is enough. Else a set with no needless client, unless that takes too long to find."""
        reach = {v: sum(map(self._room.__getitem__, row)) for v, row in self.servers.items()}
        if alone := [v for v in reach if self._demand[v] > reach[v]]:
            return [max(alone, key=lambda v: self._demand[v] - reach[v])]
        stuck = self.short_among(list(reach))
        self._work, size = 0, 2
        clients = defaultdict(list)
        for v in stuck:
            for u in self.servers[v]:
                clients[u].append(v)

        def outwards(centre: Vertex) -> Iterator[Vertex]:
            queue, seen, used = [centre], {centre}, set()
            for v in queue:
                yield v
                for u in self.servers[v]:
                    if u not in used:
                        used.add(u)
                        queue += (other for other in clients[u] if other not in seen)
                        seen.update(clients[u])

        centres = sorted(stuck, key=lambda v: Fraction(reach[v], self._demand[v]))[:_CENTRES]
        while size < 2 * len(stuck) and self._work < _MOST_WORK:
            if found := list(filter(None, (self.short_among(list(islice(outwards(v), size))) for v in centres))):
                return self._pared(min(found, key=len))
            size *= 2
        return self._pared(stuck)

    def _pared(self, short: list[Vertex]) -> list[Vertex]:
        """Tries to do without ever smaller runs of clients, the last first."""
        self._work, run = 0, len(short)
        while run > 1:
            run, order = (run + 1) // 2, short[::-1]
            for start in range(0, len(order), run):
                if self._work > _MOST_WORK:
                    return short
                gone = set(order[start : start + run])
                short = self.short_among([v for v in short if v not in gone]) or short
        return short
