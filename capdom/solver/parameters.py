"""The solver's tuning values. None of them can make an answer wrong, since the checker passes every answer.

An *arc* is a client with one of its servers. A *unit of work* is about one visit to an arc. The few constants that are
compiled into the local search stand in moves.py and cover_moves.py, since numba's cache watches only those files.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scheduling:
    cores: int = 2
    slice_seconds: float = 0.05  # long against a change of threads, and short against any time limit
    trial_share: float = 0.04  # of the time limit, which a worker gets before its progress is judged
    longest_trial_seconds: float = 10.0  # so that an endless run judges its workers too
    # A worker whose set-up is on course to take more than this share of the time left loses its turns.
    set_up_share: float = 0.1
    promising_set_up_share: float = 0.4  # for one that has reason to expect a large gain
    # A worker is productive if it promises to close this share of the gap.
    gap_share: float = 0.02
    contested_gap_share: float = 0.05  # while the local search could use both cores
    cost_share: float = 0.0025  # of the cost; so much always suffices, as it is what a second core gives the search
    recent_share: float = 0.5  # of a worker's time, on which it is judged
    lp_recent_share: float = 0.35  # it converges faster than the others; this still holds its last restart
    own_gap_share: float = 0.3  # of its own gap, for an exact solver, which speeds up towards its end
    idle_weight: float = 0.15  # of an unproductive worker, where a productive one has 1
    most_weight: float = 4.0  # of a very productive worker on the bound, which then keeps a core against three others
    most_credit_seconds: float = 0.1  # that a worker can save up while it waits
    most_doublings: float = 4.0  # of a worker's time, over which its progress is assumed to last
    abandon_seconds: float = 0.2  # that a background worker gets to stop, before it is left behind


@dataclass(frozen=True)
class Finishing:
    """What it takes to tidy, check and write an answer, in steps of the loop in control/speed.py."""

    steps_a_vertex: float = 200
    tidying_steps_a_vertex: float = 100  # where some capacity binds
    steps_an_arc: float = 7
    steps_a_price: float = 130  # in a leaf of the proof: made exact, checked twice and written


@dataclass(frozen=True)
class Start:
    alike: float = 0.05  # values within this share tie, so that a slope across the graph does not take a round a vertex
    greedy_rounds: int = 60  # by then a server opens for a single vote
    pruning_rounds: int = 6  # later ones drop next to nothing
    ascent_rounds: int = 3  # of dual ascent
    price_classes: tuple[float, ...] = (0.25, 0.5, 0.9)  # quantiles of the price of capacity, opened up in turn
    weak_bound: float = 0.6  # a first bound below this share of the cost gets some steps of the LP, whatever the time
    rescue_steps: int = 100  # that many
    tiny_arcs: int = 100  # up to here the exact algorithms run too, since floats may just miss an optimum


@dataclass(frozen=True)
class LocalSearch:
    interpreted_arcs: int = 400  # up to here, plain Python is done before numba would have loaded
    cooling_growth: int = 8  # each cooling is this many times as long as the last, so that the earlier cost little
    room_to_repeat: int = 4  # a cooling takes all the time left, unless one this many times as long fits after it
    starved_work: int = 60_000  # for each arc in a cooling; with less, a second core is well used
    saturated_work: int = 1_000_000  # with more, even one core is better used on the other workers
    filter_by: float = 0.3  # share of a cooling, after which reduced-cost filtering does not wait for the LP
    cost_bits: int = 40  # of a cover's rounded cost; a sum over a million servers then fits a machine word
    load_bits: int = 60  # of the rounded demand round one server; three more copies then still fit
    ordered_servers: int = 600  # from here, numbering by region pays, and two threads take a window each


@dataclass(frozen=True)
class Annealing:
    """For instances in which some capacity binds."""

    first_temperature: float = 0.125  # as shares of the cost of the copy that a move drops
    last_temperature: float = 0.014
    # From so many arcs, a closed server is left out unless the multipliers pay this share of its cost.
    least_paid: tuple[tuple[int, float], ...] = ((5_000, 0.86), (900, 0.7), (0, 0.0))
    appeal_slope: float = 10.0  # a tenth of its cost unpaid makes a server e times less likely to be tried
    round_work: int = 1_000_000  # some hundredths of a second
    round_work_an_arc: int = 3  # or this, so that a round is long against copying the plan
    most_round_work: int = 10_000_000
    work: int = 50_000_000  # of the first cooling
    work_an_arc: int = 2_000  # and this
    interpreted_round_work: int = 20_000
    interpreted_work_an_arc: int = 5_000


@dataclass(frozen=True)
class Covering:
    """For set cover. A schedule gives, at some shares of a cooling, the temperature and the stiffness."""

    stiff: tuple[tuple[float, ...], ...] = ((0, 0.85, 0.96), (0.19, 0.1, 0.02), (1, 1, 1))
    soft: tuple[tuple[float, ...], ...] = ((0.25, 0.88, 0.96), (0.125, 0.085, 0.02), (0.63, 0.63, 1))
    soft_arcs: int = 10_000  # from here, the second thread turns from weighting to the soft schedule when that starts
    reduction_passes: int = 100  # a long chain of reductions would take a pass each
    merge_arcs: int = 12_000  # covers are merged one round less often for each so many, as a merge is linear
    round_work: int = 3_000_000  # some hundredths of a second
    work: int = 30_000_000  # of the first cooling
    work_an_arc: int = 3_000  # and this
    interpreted_round_work: int = 20_000
    interpreted_work_an_arc: int = 2_000


@dataclass(frozen=True)
class FirstOrder:
    tolerance: float = 1e-7  # relative gap at which the LP counts as solved
    single_precision_arcs: int = 20_000  # from here; it halves the time of a step, and is good to about 1e-5
    set_up_steps: int = 120  # the first iterates are worse than dual ascent, so it is judged only after these
    least_restart_steps: int = 20
    restart_share: float = 1 / 3  # of the steps so far, after which the method restarts
    fixed_work: int = 20_000_000  # without a time limit, in steps times arcs, within the next two
    least_fixed_steps: int = 800
    most_fixed_steps: int = 20_000


@dataclass(frozen=True)
class Neighbourhoods:
    first_servers: int = 30  # HiGHS takes some hundredths of a second for so many
    growth: float = 1.5  # of their number, once a sweep of the graph has found nothing
    easy_growth: float = 1.1  # after a region that needed no branch; after one that was not solved, it shrinks by this
    overlap: float = 2.0  # a sweep frees each server about this many times
    least_paid: float = 0.75  # a closed server is freed only if the multipliers pay this share of its cost
    nodes: int = 300  # of branch and bound, for one region
    region_seconds: float = 2.0  # at most, since the other workers wait meanwhile
    most_servers: int = 3_000  # HiGHS does not heed its time limit while it sets up a far larger region
    whole_arcs: int = 12_000  # up to here, HiGHS also works on the whole instance; it rarely gets far on more


@dataclass(frozen=True)
class Decomposition:
    lp_work: int = 3_000_000  # steps times arcs, for the fractional copies that the partition follows; within:
    least_lp_steps: int = 200
    most_lp_steps: int = 600
    block_servers: int = 10  # in a first block; small trees are cheap, and merging finds what belongs together
    whole_server_share: float = 0.25  # how much a server with a whole number of copies counts towards that
    hub_servers: int = 30  # a client with more links none of them, as that would be quadratic
    block_arcs: int = 2_000  # a larger block is never solved, since one LP cannot be interrupted
    first_leaves: int = 40  # of a tree; the limit doubles whenever few blocks could be merged
    most_leaves: int = 10**6
    few_merged: float = 0.15  # share of the blocks
    strong_branches: int = 3  # that are tried at one node, for want of pseudocosts
    reliable_after: int = 2  # branches on a server, after which its pseudocosts are trusted
    first_box: float = 0.1  # how far the master may move a multiplier, as a share of a typical cost
    least_box: float = 0.02  # after a round of merging
    box_growth: float = 1.4  # after a step that gained half of what the master hoped
    box_shrinking: float = 0.6  # after one that gained nothing
    master_steps: int = 8  # between two rounds of merging
    slight_gain: float = 0.003  # share of the gap that is not worth a step
    conflict_memory: float = 0.7  # share of a client's disagreement that is kept from one step to the next
    assembly_growth: float = 1.5  # of the work, between two tries to assemble a plan from the blocks' columns
    library_seconds: float = 2.0  # for one master LP; half of that for one assembly
    lps_kept: int = 1_000  # in memory, at about 0.2 MB each
    most_held: int = 20_000_000  # multipliers in all trees, which bounds their memory
    most_prices: int = 400_000  # in the proof, and the next; a larger one would be slow to hand over
    most_prices_an_arc: int = 5
    # The work, in units of about a microsecond:
    lp_overhead: int = 250  # of one LP, besides its arcs
    fixed_work: int = 1_000_000  # without a time limit; at most the next for each arc, and the one after on top
    small_fixed_work_an_arc: int = 1_000
    fixed_work_an_arc: int = 15
    tiny_work_an_arc: int = 20_000  # on a tiny instance even with a time limit, so that the run ends
    # Without a time limit, a partition of more links than this is not begun. Blocks gain most on a sparse graph.
    fixed_links: int = 300_000
    sparse_fixed_links: int = 2_000_000
    sparse_servers: float = 4.5  # of a client, on average


@dataclass(frozen=True)
class Parameters:
    scheduling: Scheduling = Scheduling()
    finishing: Finishing = Finishing()
    start: Start = Start()
    local_search: LocalSearch = LocalSearch()
    annealing: Annealing = Annealing()
    covering: Covering = Covering()
    first_order: FirstOrder = FirstOrder()
    neighbourhoods: Neighbourhoods = Neighbourhoods()
    decomposition: Decomposition = Decomposition()


PARAMETERS = Parameters()
