"""The work that is ready and waits for its crew, and the crews that have something to decide.

A crew's work waits in two places. Most is in a binary heap in the policy's order, so joining and leaving cost O(log n);
all heaps share one array. Work that may outrank all of that is in the *front*, a short sorted list: appointments, and
work that was interrupted or is nearly finished. A node whose candidate is not chosen yet is in the heap of each.

Crews that share resources must decide in the order of their work. The agenda is one more heap for that.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_loop, compiled_step, record_type
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import UNDECIDED, CompiledProblem
from ppneo.scheduling.ledger import needs_of
from ppneo.scheduling.policy import Policy, compare
from ppneo.scheduling.progress import Progress
from ppneo.scheduling.stack import Stack, new_stack, pop, push
from ppneo.scheduling.standing import Standing, outranks, standing_of

NEAR_THE_TOP = 15
"""How many places of a heap are searched for work that can go ahead while the first is held back."""

_QUEUE = record_type(
    first=np.int64,  # Where its heap starts.
    size=np.int64,
    front=np.int64,  # The first node of its front, or NONE.
    wakes_at=np.int64,  # The time for which an event was last added.
    short_of=np.int64,  # The need that it last had to wait for.
    noted=np.int64,  # The row that was last noted as interrupting its front.
    held_until=np.int64,  # While its first node is held back for another crew: when that should start.
    held_behind=np.int64,  # The node that the other crew was then waiting for.
    is_undecided=np.bool_,
    is_alone=np.bool_,
    holds_back_others=np.bool_,
)
_WAITING = record_type(next=np.int64, is_listed=np.bool_)


class Queues(NamedTuple):
    heaps: Ints
    of_crew: Records
    undecided: Stack
    """The crews whose queue or resources have changed since they last chose, each once."""
    first_waiting: Ints
    """By resource: the first on a list of the needs whose crews have work waiting. Crews that are alone are on none."""
    waiting: Records
    """By need: the rest of that list."""
    agenda: Ints
    """A heap of nodes, after its size."""
    is_on_agenda: Flags


def new_queues(problem: CompiledProblem, policy: Policy) -> Queues:
    crews, needs, capacity = problem.resources
    of_crew = np.zeros(len(crews), _QUEUE)
    of_crew["first"] = np.cumsum(problem.nodes_of_crew) - problem.nodes_of_crew
    of_crew["wakes_at"] = of_crew["held_until"] = -NEVER
    of_crew["front"] = of_crew["short_of"] = of_crew["noted"] = of_crew["held_behind"] = NONE
    # Nearly finished work goes first but interrupts nothing, so the heap needs a look of its own even behind it.
    of_crew["is_alone"] = crews["is_alone"] & (policy.let_finish == 0)
    return Queues(
        heaps=np.empty(problem.nodes_of_crew.sum(), np.int64),
        of_crew=of_crew,
        undecided=new_stack(len(crews)),
        first_waiting=np.full(len(capacity), NONE),
        waiting=np.zeros(len(needs), _WAITING),
        agenda=new_stack(problem.graph.size),
        is_on_agenda=np.zeros(problem.graph.size, np.bool_),
    )


@compiled_step
def mark_undecided(queues: Queues, crew: int) -> None:
    if not queues.of_crew[crew]["is_undecided"]:
        queues.of_crew[crew]["is_undecided"] = True
        push(queues.undecided, crew)


@compiled_step
def take_undecided(queues: Queues) -> int:
    crew = pop(queues.undecided)
    queues.of_crew[crew]["is_undecided"] = False
    return crew


@compiled_step
def mark_all_concerned(problem: CompiledProblem, queues: Queues, crew: int) -> None:
    """The crew's resources have changed, so each crew that waits for any of them is undecided."""
    if queues.of_crew[crew]["is_alone"]:
        if has_work(queues, crew):
            mark_undecided(queues, crew)
    else:
        _mark_all_waiting(problem, queues, crew)


@compiled_loop
def _mark_all_waiting(problem: CompiledProblem, queues: Queues, crew: int) -> None:
    crews, needs = problem.resources.crews, problem.resources.needs
    for own_need in needs_of(crews, crew):
        resource = needs[own_need]["resource"]
        previous, need = NONE, queues.first_waiting[resource]
        while need != NONE:
            following = queues.waiting[need]["next"]
            if has_work(queues, needs[need]["crew"]) or queues.of_crew[needs[need]["crew"]]["holds_back_others"]:
                mark_undecided(queues, needs[need]["crew"])
                previous = need
            else:
                # This walk is also when a crew that has run out of work leaves the list.
                queues.waiting[need]["is_listed"] = False
                if previous == NONE:
                    queues.first_waiting[resource] = following
                else:
                    queues.waiting[previous]["next"] = following
            need = following


@compiled_step
def has_work(queues: Queues, crew: int) -> bool:
    return bool(queues.of_crew[crew]["size"] > 0 or queues.of_crew[crew]["front"] != NONE)


@compiled_step
def enqueue(problem: CompiledProblem, policy: Policy, progress: Progress, queues: Queues, crew: int, node: int) -> None:
    standing = standing_of(problem, policy, node, progress.start[node], progress.nodes[node]["left"])
    is_special = standing == Standing.APPOINTMENT or standing == Standing.NEARLY_FINISHED
    queue = queues.of_crew[crew]
    if progress.start[node] < NEVER or (is_special and problem.crew[node] != UNDECIDED):
        _join_front(problem, policy, progress, queue, node)
    else:
        queue["size"] += 1
        settle(policy, queues.heaps, queue, queue["size"] - 1, node)
    mark_undecided(queues, crew)
    if not queue["is_alone"]:
        _list_as_waiting(problem, queues, crew)


@compiled_loop
def _list_as_waiting(problem: CompiledProblem, queues: Queues, crew: int) -> None:
    for need in needs_of(problem.resources.crews, crew):
        entry, resource = queues.waiting[need], problem.resources.needs[need]["resource"]
        if not entry["is_listed"]:
            entry["next"], entry["is_listed"] = queues.first_waiting[resource], True
            queues.first_waiting[resource] = need


@compiled_step
def top_of_heap(queues: Queues, crew: int) -> int:
    """The node that the policy puts first, or NONE."""
    queue = queues.of_crew[crew]
    return int(queues.heaps[queue["first"]]) if queue["size"] else NONE


@compiled_step
def still_waits_for(problem: CompiledProblem, node: int, crew: int) -> bool:
    """False for a node in this crew's heap that has chosen another candidate since."""
    return bool(problem.crew[node] == crew or problem.crew[node] == UNDECIDED)


@compiled_step
def place_in_heap(queues: Queues, crew: int, node: int) -> int:
    """Where a node is near the top of the crew's heap, or NONE."""
    queue = queues.of_crew[crew]
    for place in range(min(queue["size"], NEAR_THE_TOP)):
        if queues.heaps[queue["first"] + place] == node:
            return place
    return NONE


@compiled_loop
def next_near_the_top(problem: CompiledProblem, policy: Policy, queues: Queues, crew: int, node: int) -> int:
    """Of the crew's own nodes near the top of its heap, the first after this one; or NONE."""
    queue, best = queues.of_crew[crew], NONE
    for place in range(min(queue["size"], NEAR_THE_TOP)):
        other = queues.heaps[queue["first"] + place]
        is_after = problem.crew[other] == crew and compare(policy, node, other).goes_first
        if is_after and (best == NONE or compare(policy, other, best).goes_first):
            best = other
    return best


@compiled_step
def dequeue(policy: Policy, progress: Progress, queues: Queues, crew: int, node: int) -> None:
    """Remove the first node of the front, or one near the top of the heap."""
    queue = queues.of_crew[crew]
    if node == queue["front"]:
        queue["front"], queue["noted"] = progress.nodes[node]["next_in_front"], NONE
        return
    gap = place_in_heap(queues, crew, node)
    queue["size"] -= 1
    settle(policy, queues.heaps, queue, gap, queues.heaps[queue["first"] + queue["size"]])


@compiled_loop
def put_on_agenda(problem: CompiledProblem, policy: Policy, progress: Progress, queues: Queues, node: int) -> None:
    if node == NONE or queues.is_on_agenda[node]:
        return
    queues.is_on_agenda[node] = True
    agenda = queues.agenda
    push(agenda, node)
    gap = agenda[0]
    while gap > 1 and outranks(problem, policy, progress, node, agenda[gap // 2], progress.start[agenda[gap // 2]]):
        agenda[gap] = agenda[gap // 2]
        gap //= 2
    agenda[gap] = node


@compiled_loop
def take_from_agenda(problem: CompiledProblem, policy: Policy, progress: Progress, queues: Queues) -> int:
    """The node on it that outranks all others."""
    agenda = queues.agenda
    first, last, gap = agenda[1], pop(agenda), 1
    while 2 * gap <= agenda[0]:
        best = last
        place = gap
        for child in range(2 * gap, min(2 * gap + 1, agenda[0]) + 1):
            if outranks(problem, policy, progress, agenda[child], best, progress.start[best]):
                best, place = agenda[child], child
        if place == gap:
            break
        agenda[gap], gap = best, place
    agenda[gap] = last
    queues.is_on_agenda[first] = False
    return int(first)


@compiled_loop
def _join_front(problem: CompiledProblem, policy: Policy, progress: Progress, queue: np.void, node: int) -> None:
    """What was interrupted last nearly always comes first, so this seldom walks."""
    previous, following = NONE, queue["front"]
    while following != NONE and not outranks(problem, policy, progress, node, following, progress.start[following]):
        previous, following = following, progress.nodes[following]["next_in_front"]
    progress.nodes[node]["next_in_front"] = following
    if previous == NONE:
        queue["front"], queue["noted"] = node, NONE
    else:
        progress.nodes[previous]["next_in_front"] = node


@compiled_step
def settle(policy: Policy, heaps: Ints, queue: np.void, gap: int, node: int) -> None:
    """Put a node in a gap of a heap, and let it rise or sink to where it belongs.

    `queue` has the heap's `first` place and its `size`.
    """
    first, size = queue["first"], queue["size"]
    if gap >= size:
        return
    while gap and compare(policy, node, heaps[first + (gap - 1) // 2]).goes_first:
        heaps[first + gap] = heaps[first + (gap - 1) // 2]
        gap = (gap - 1) // 2
    while 2 * gap + 1 < size:
        child = 2 * gap + 1
        if child + 1 < size and compare(policy, heaps[first + child + 1], heaps[first + child]).goes_first:
            child += 1
        if compare(policy, node, heaps[first + child]).goes_first:
            break
        heaps[first + gap] = heaps[first + child]
        gap = child
    heaps[first + gap] = node
