"""The steps of the scheduler's loop in which crews choose their work.

At each moment the waiting work is looked at in the order of its standing. A node starts if its crew is open, if all
that it needs is free or held by work that makes way for it, and if it would starve no work that outranks it.
"""

from ppneo.arrays import NONE, compiled_loop, compiled_step
from ppneo.plan.clock import advance, between, closing, opening
from ppneo.plan.times import NEVER
from ppneo.scheduling.candidates import choose, options_of
from ppneo.scheduling.compiled_problem import UNDECIDED
from ppneo.scheduling.contention import Contest, can_be_undone, find_shortage, first_to_make_way, is_closed
from ppneo.scheduling.ledger import cancel, give_back, has_room, last_freed, note_freed, put_in_history
from ppneo.scheduling.progress import finish_if_run_from
from ppneo.scheduling.queues import (
    Queues,
    dequeue,
    enqueue,
    has_work,
    mark_all_concerned,
    mark_undecided,
    next_near_the_top,
    place_in_heap,
    put_on_agenda,
    still_waits_for,
    take_from_agenda,
    take_undecided,
    top_of_heap,
)
from ppneo.scheduling.stack import has_items
from ppneo.scheduling.standing import outranks
from ppneo.scheduling.starvation import held_back_until
from ppneo.scheduling.state import State, note_conflict, wake_at
from ppneo.scheduling.steps import fits, place, take_resources


@compiled_step
def has_decisions(queues: Queues) -> bool:
    return has_items(queues.undecided) or has_items(queues.agenda)


@compiled_step
def decide(contest: Contest, state: State) -> None:
    """Take one step towards the right work for every crew. All undecided crews are heard before the agenda is."""
    problem, policy, progress, _, _ = contest
    if has_items(state.queues.undecided):
        node = _hear(contest, state, take_undecided(state.queues))
    else:
        node = take_from_agenda(problem, policy, progress, state.queues)
        if problem.crew[node] == UNDECIDED:
            _choose_if_it_can_start(contest, state, node)
            return
        if not _is_in_line(state.queues, problem.crew[node], node, contest.now):
            return
    if node != NONE and _can_start(contest, state, node, problem.crew[node], progress.nodes[node]["left"]):
        _start(contest, state, node)


@compiled_step
def _hear(contest: Contest, state: State, crew: int) -> int:
    """Put a crew's first work on the agenda. A crew that is alone needs none, so its node is returned; or else NONE."""
    problem, policy, progress, ledger, now = contest
    queues, queue = state.queues, state.queues.of_crew[crew]
    if not queue["is_alone"]:
        queue["held_until"] = -NEVER
        if queue["holds_back_others"]:
            queue["holds_back_others"] = False
            mark_all_concerned(problem, queues, crew)
        while queue["size"] and not still_waits_for(problem, top_of_heap(queues, crew), crew):
            dequeue(policy, progress, queues, crew, top_of_heap(queues, crew))
    if not has_work(queues, crew):
        return NONE
    opens = opening(problem.clocks, ledger.crews[crew]["clock"], now)
    if opens > now:
        wake_at(state, crew, opens)
        return NONE

    front, top = queue["front"], top_of_heap(queues, crew)
    if not queue["is_alone"]:
        for node in (front, top):
            put_on_agenda(problem, policy, progress, queues, node)
        return NONE
    is_front_first = top == NONE or (front != NONE and outranks(problem, policy, progress, front, top, NEVER))
    return int(front if is_front_first else top)


@compiled_step
def _is_in_line(queues: Queues, crew: int, node: int, now: int) -> bool:
    """Whether a node from the agenda is still one that its crew would take next."""
    queue = queues.of_crew[crew]
    if node == queue["front"] or node == top_of_heap(queues, crew):
        return True
    return bool(queue["held_until"] > now and place_in_heap(queues, crew, node) != NONE)


@compiled_step
def _can_start(contest: Contest, state: State, node: int, crew: int, seconds: int) -> bool:
    """Whether the node can start, or go on, with this crew now. If not, the crew will decide again when it may."""
    problem, policy, progress, ledger, now = contest
    queue = state.queues.of_crew[crew]
    shortage = find_shortage(contest, node, crew, now)
    if policy.fixed_start[node] < NEVER and problem.is_appointment[node]:
        if shortage.amount > 0:
            note_conflict(state, node, shortage.row, True)
        return True
    if shortage.amount > 0:
        queue["short_of"] = shortage.need
        if shortage.until < ledger.pieces[shortage.row]["stop"]:
            wake_at(state, crew, shortage.until)
        if node == queue["front"] or queue["is_alone"]:
            _note_interruption(state, crew, shortage.row)
        return False
    if queue["is_alone"] or progress.start[node] < NEVER:
        return True

    finish = advance(problem.clocks, ledger.crews[crew]["clock"], now, seconds)
    until = held_back_until(contest, state.queues, node, crew, finish)
    if until > now:
        _hold_back(contest, state, node, crew, until)
    return until <= now


@compiled_step
def _note_interruption(state: State, crew: int, row: int) -> None:
    """The piece with this row keeps the crew's first interrupted node waiting, if it has one."""
    queue = state.queues.of_crew[crew]
    if queue["front"] != NONE and queue["noted"] != row and state.progress.start[queue["front"]] < NEVER:
        queue["noted"] = row
        note_conflict(state, queue["front"], row, False)


@compiled_loop
def _hold_back(contest: Contest, state: State, node: int, crew: int, until: int) -> None:
    """The node must wait for other work to start. Shorter work behind it may still fit in before then."""
    problem, policy, progress, _, _ = contest
    queues = state.queues
    wake_at(state, crew, until)
    if node == top_of_heap(queues, crew):
        queues.of_crew[crew]["held_until"] = until
    if node != queues.of_crew[crew]["front"]:
        put_on_agenda(problem, policy, progress, queues, next_near_the_top(problem, policy, queues, crew, node))


@compiled_loop
def _choose_if_it_can_start(contest: Contest, state: State, node: int) -> None:
    """The chosen crew then decides again, and starts the node if it is the one that could."""
    problem, now = contest.problem, contest.now
    can_start_anywhere = False
    for number in options_of(problem, node):
        option = problem.options[number]
        is_its_turn = (
            top_of_heap(state.queues, option["crew"]) == node and opening(problem.clocks, option["clock"], now) == now
        )
        can_start = is_its_turn and _can_start(contest, state, node, option["crew"], option["duration"])
        state.offers[number]["can_start"] = can_start
        can_start_anywhere |= can_start
    if can_start_anywhere:
        choose(contest, state, node)


@compiled_step
def _start(contest: Contest, state: State, node: int) -> None:
    """Start or resume a node, and pause what has to make way; unless the node does not fit."""
    problem, policy, progress, ledger, now = contest
    crew = problem.crew[node]
    dequeue(policy, progress, state.queues, crew, node)
    finish = finish_if_run_from(problem, progress, node, now)
    if not fits(contest, node, finish):
        mark_undecided(state.queues, crew)
        return
    is_resuming = progress.start[node] < NEVER
    if not is_resuming:
        has_waited = now > progress.nodes[node]["ready"]
        progress.queued_behind[node] = _waited_for(contest, state.queues, crew) if has_waited else NONE
    if not has_room(ledger, crew):
        _make_room(contest, state, node)
    piece = place(contest, state, node, now, finish)
    take_resources(contest, state, node, piece)
    if is_resuming:
        # What had interrupted this node has kept the one behind it waiting too.
        _note_interruption(state, crew, piece)


@compiled_step
def _waited_for(contest: Contest, queues: Queues, crew: int) -> int:
    """The work that a node which starts now has queued behind, or NONE."""
    queue, clock = queues.of_crew[crew], contest.ledger.crews[crew]["clock"]
    node, time = last_freed(contest.ledger, crew, queue["short_of"])
    if queue["held_behind"] != NONE and opening(contest.problem.clocks, clock, time) < contest.now:
        # Nothing has just ended, so it is a hold that has been lifted.
        return int(queue["held_behind"])
    return node


@compiled_loop
def _make_room(contest: Contest, state: State, node: int) -> None:
    problem, _, progress, _, now = contest
    crew = problem.crew[node]
    has_waited = progress.start[node] == NEVER and now > progress.nodes[node]["ready"]
    while True:
        holder = first_to_make_way(contest, node, crew)
        if holder == NONE:
            return
        was_closed = is_closed(problem, holder, problem.clock[node], now)
        _pause(contest, state, holder, was_closed)
        if was_closed and has_waited:
            progress.queued_behind[node] = _waited_for(contest, state.queues, crew)


@compiled_loop
def _pause(contest: Contest, state: State, node: int, is_at_closing: bool) -> None:
    """Take its resources from a running node, and send it back to its queue."""
    problem, policy, progress, ledger, now = contest
    crew, clock, own = problem.crew[node], problem.clock[node], progress.nodes[node]
    piece, own["piece"] = own["piece"], NONE
    since = ledger.pieces[piece]["start"]
    worked = between(problem.clocks, clock, since, now)
    give_back(ledger, piece, crew)
    mark_all_concerned(problem, state.queues, crew)
    if can_be_undone(contest, node, now):
        cancel(ledger, piece, crew)
        progress.start[node] = NEVER
    elif since > progress.start[node] and worked <= 0:
        cancel(ledger, piece, crew)
    else:
        stop = max(closing(problem.clocks, clock, now), since)
        put_in_history(ledger, piece, crew, stop)
        own["left"] -= worked
        # An interruption of a crew that is alone frees nothing for anybody else.
        if is_at_closing or not ledger.crews[crew]["is_alone"]:
            note_freed(ledger, node, crew, stop, policy.job)
    # With nothing left, only a link to its finish was keeping it.
    if own["left"] > 0:
        progress.finish[node] = NEVER
        enqueue(problem, policy, progress, state.queues, crew, node)
