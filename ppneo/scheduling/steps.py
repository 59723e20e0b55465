"""The steps of the scheduler's loop that need no decision: what happens to a node once it is unblocked, and to events.

A node goes from blocked to unblocked, and arrives in its crew's queue when it is ready. `decisions.py` then starts it,
and may pause it for more urgent work. Work without a crew is placed as soon as it is unblocked.
"""

from ppneo.arrays import NONE, compiled_loop, compiled_step
from ppneo.plan.times import NEVER
from ppneo.scheduling.candidates import choose, offer
from ppneo.scheduling.compiled_problem import UNDECIDED, CompiledProblem
from ppneo.scheduling.contention import Contest
from ppneo.scheduling.events import LOOK_AHEAD, Event, add_event, subject_at, take_event
from ppneo.scheduling.free_time import first_free_stretch, first_in_the_way
from ppneo.scheduling.ledger import acquire, book, give_back, has_room, note_freed, put_in_history
from ppneo.scheduling.policy import Policy
from ppneo.scheduling.prefetch import prefetch
from ppneo.scheduling.progress import FINISHED, announce, finish_if_run_from
from ppneo.scheduling.queues import mark_all_concerned, mark_undecided, still_waits_for
from ppneo.scheduling.readiness import first_workable, start_to_finish_by
from ppneo.scheduling.stack import pop, push
from ppneo.scheduling.starvation import held_back_until
from ppneo.scheduling.state import State


@compiled_step
def release_unblocked(contest: Contest, state: State) -> int:
    """Take a node whose predecessors are all placed, and send it on its way. Returns it if it arrives now, or NONE."""
    problem, _, progress, ledger, now = contest
    node = pop(progress.unblocked)
    if problem.crew[node] == UNDECIDED:
        offer(contest, state, node)
        if problem.crew[node] == UNDECIDED:
            return NONE
    crew, clock, own = problem.crew[node], problem.clock[node], progress.nodes[node]
    allowed = own["ready"]
    if own["finish_from"] > allowed:
        allowed = max(allowed, start_to_finish_by(problem.clocks, clock, own["left"], own["finish_from"]))
    own["ready"] = arrives = first_workable(problem.clocks, clock, own["left"], allowed)

    if crew == NONE:
        finish = finish_if_run_from(problem, progress, node, arrives)
        if fits(contest, node, finish):
            place(contest, state, node, arrives, finish)
        return NONE
    if arrives > max(allowed, now) and ledger.crews[crew]["can_starve"]:
        # It waits through its closed hours in the queue, where other crews take it into account.
        arrives = max(allowed, now)
    if arrives == now:
        return node
    add_event(state.events, arrives, Event.ARRIVES, node)
    return NONE


@compiled_step
def handle_event(contest: Contest, state: State) -> tuple[int, int]:
    """Take the next event, which must be due, and act on it if it is still true.

    Returns a node that arrives now and the crew at which it does, or NONE twice.
    """
    problem, _, progress, _, now = contest
    time, kind, subject = take_event(state.events)
    _prefetch_next_events(problem, contest.policy, state)
    if kind == Event.FINISHES:
        # A node that was interrupted has left an event behind for each finish that was once planned.
        if progress.finish[subject] == time and progress.nodes[subject]["left"] != FINISHED:
            _finish(contest, state, subject, time)
    elif kind == Event.ARRIVES:
        if time >= now or not _backdate(contest, state, subject):
            return subject, problem.crew[subject]
    elif kind == Event.OFFERED:
        option = problem.options[subject - len(problem.crew)]
        node = option["node"]
        if problem.is_appointment[node] and problem.crew[node] == UNDECIDED:
            choose(contest, state, node)
        if still_waits_for(problem, node, option["crew"]):
            return node, option["crew"]
    elif kind == Event.BEGINS:
        if progress.start[subject] == NEVER:
            progress.nodes[subject]["ready"] = time
            push(progress.unblocked, subject)
    elif kind == Event.WAKES:
        mark_undecided(state.queues, subject)
    return NONE, NONE


@compiled_step
def fits(contest: Contest, node: int, finish: int) -> bool:
    """Whether the node may finish so late. If not, it is noted, and the node is never placed."""
    contest.progress.does_not_fit[node] = finish > contest.problem.must_finish_by[node]
    return not contest.progress.does_not_fit[node]


@compiled_step
def place(contest: Contest, state: State, node: int, start: int, finish: int) -> int:
    """Book all that is left of a node as one piece, and return that. It holds nothing yet."""
    problem, _, progress, ledger, now = contest
    if progress.start[node] == NEVER and problem.start_is_awaited[node]:
        announce(progress, node, is_start=True)
    progress.start[node] = min(progress.start[node], start)
    progress.finish[node] = finish
    if problem.crew[node] == NONE:
        # Nothing can interrupt it, so its finish is certain already.
        announce(progress, node, is_start=False)
    else:
        add_event(state.events, finish, Event.FINISHES, node)
    piece = book(ledger, node, problem.crew[node], start, finish)
    for row in range(piece, ledger.row_count[0]):
        state.decided_at[row] = now
    return piece


@compiled_step
def take_resources(contest: Contest, state: State, node: int, piece: int) -> None:
    crew = contest.problem.crew[node]
    contest.progress.nodes[node]["piece"] = piece
    acquire(contest.ledger, piece, crew)
    mark_all_concerned(contest.problem, state.queues, crew)


@compiled_step
def _finish(contest: Contest, state: State, node: int, time: int) -> None:
    problem, policy, progress, ledger, _ = contest
    own, crew = progress.nodes[node], problem.crew[node]
    own["left"] = FINISHED
    # It holds nothing if it was booked wholly in the past.
    if own["piece"] != NONE:
        give_back(ledger, own["piece"], crew)
        put_in_history(ledger, own["piece"], crew, time)
        note_freed(ledger, node, crew, time, policy.job)
        mark_all_concerned(problem, state.queues, crew)
    announce(progress, node, is_start=False)


@compiled_loop
def _backdate(contest: Contest, state: State, node: int) -> bool:
    """A lead can make work ready at a time that has passed. It then gets the first stretch in which its crew was free.

    False if there was none, so that it has to queue.
    """
    problem, _, progress, ledger, now = contest
    crew, own, capacity = problem.crew[node], progress.nodes[node], problem.resources.capacity
    start, freed_by = first_free_stretch(
        ledger, capacity, state.cursor, problem.clocks, crew, own["ready"], own["left"], now
    )
    if start >= now:
        return False
    finish = finish_if_run_from(problem, progress, node, start)
    if finish > now:
        is_free = (
            has_room(ledger, crew) and first_in_the_way(ledger, capacity, state.cursor, crew, start, finish) == NONE
        )
        if not is_free or held_back_until(contest, state.queues, node, crew, finish) > now:
            return False
    if fits(contest, node, finish):
        piece = place(contest, state, node, start, finish)
        progress.queued_behind[node] = freed_by
        if finish > now:
            take_resources(contest, state, node, piece)
        else:
            put_in_history(ledger, piece, crew, finish)
    return True


@compiled_step
def _prefetch_next_events(problem: CompiledProblem, policy: Policy, state: State) -> None:
    """Ask for the next event's node and crew, and for the way to those of the events that may follow it."""
    graph, progress, ledger = problem.graph, state.progress, state.ledger
    # The subject may be a crew or an option, whose number need not be that of a node.
    last = len(problem.crew) - 1
    node = min(subject_at(state.events, 0), last)
    prefetch(node, (problem.clock, problem.must_finish_by, problem.start_is_awaited, policy.fixed_start))
    prefetch(node, (progress.start, progress.finish, progress.queued_behind, progress.does_not_fit))
    prefetch(progress.nodes[node]["piece"], (ledger.pieces,))
    prefetch(graph.first[node], (graph.head, graph.label))
    # A role's usual crew, its need and the role itself mostly have one number.
    prefetch(problem.crew[node], (state.queues.of_crew, ledger.crews, ledger.needs, ledger.accounts))
    for later in range(1, LOOK_AHEAD):
        prefetch(subject_at(state.events, later), (graph.first, problem.crew, progress.nodes))
