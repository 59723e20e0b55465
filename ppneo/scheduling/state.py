"""All that one run of the scheduler changes."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, Records, compiled_loop, compiled_step, record_type
from ppneo.scheduling.compiled_problem import CompiledProblem
from ppneo.scheduling.events import Event, EventQueue, add_event, new_event_queue
from ppneo.scheduling.ledger import Ledger, new_ledger
from ppneo.scheduling.policy import Policy
from ppneo.scheduling.progress import Progress, new_progress
from ppneo.scheduling.queues import Queues, new_queues

_OFFER = record_type(
    ready=np.int64,  # When the node could start with this option.
    can_start=np.bool_,  # Whether it could do so at this moment.
    is_chosen=np.bool_,
)
_CONFLICT = record_type(
    node=np.int64,
    row=np.int64,  # Of the piece that had what the node needed.
    is_clash=np.bool_,  # The node is an appointment and went ahead. Otherwise it was interrupted, and waited.
)
_MOST_CONFLICTS_IN_A_STEP = 2


class State(NamedTuple):
    progress: Progress
    ledger: Ledger
    queues: Queues
    events: EventQueue
    decided_at: Ints
    """By row of the ledger: the moment at which it was booked."""
    offers: Records
    """One for each option."""
    conflicts: Records
    conflict_count: Ints
    """One number, in an array so that a compiled loop can change it."""
    cursor: Ints
    """Working space for `free_time.py`."""
    most_entries: int
    """How many rows, events or conflicts there may be for one more step to be sure to fit."""


def new_state(problem: CompiledProblem, policy: Policy, entries: int) -> State:
    """With space for this many rows, events and conflicts. Memory that is never written to costs nothing."""
    most_rows_in_a_step = int(problem.resources.crews["needs"].max(initial=1))
    most_events_in_a_step = len(problem.graph.head) + 2 * len(problem.options) + 2
    return State(
        progress=new_progress(problem.graph.size),
        ledger=new_ledger(problem.resources, entries + most_rows_in_a_step),
        queues=new_queues(problem, policy),
        events=new_event_queue(entries + most_events_in_a_step),
        decided_at=np.empty(entries + most_rows_in_a_step, np.int64),
        offers=np.zeros(len(problem.options), _OFFER),
        conflicts=np.empty(entries + _MOST_CONFLICTS_IN_A_STEP, _CONFLICT),
        conflict_count=np.zeros(1, np.int64),
        cursor=np.empty(len(problem.resources.capacity), np.int64),
        most_entries=entries,
    )


@compiled_step
def is_full(state: State) -> bool:
    return bool(max(state.ledger.row_count[0], state.events.size[0], state.conflict_count[0]) > state.most_entries)


@compiled_step
def note_conflict(state: State, node: int, row: int, is_clash: bool) -> None:
    conflict = state.conflicts[state.conflict_count[0]]
    conflict["node"], conflict["row"], conflict["is_clash"] = node, row, is_clash
    state.conflict_count[0] += 1


@compiled_loop
def wake_at(state: State, crew: int, time: int) -> None:
    """Have the crew decide again at a later time, at which nothing else may happen to it."""
    queue = state.queues.of_crew[crew]
    if queue["wakes_at"] != time:
        queue["wakes_at"] = time
        add_event(state.events, time, Event.WAKES, crew)
