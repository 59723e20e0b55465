"""The scheduler's event queue: what is going to happen, soonest first.

It is a binary heap, so adding and taking cost O(log n). Events of one moment come out by their subject and then by
their kind, whatever the order in which they went in. Nothing is ever removed early: the scheduler ignores an event
that is no longer true when it comes out.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, Records, compiled_loop, compiled_step, record_type


class Event(IntEnum):
    """What happens. The subject is a node, unless it is said otherwise."""

    FINISHES = 0
    ARRIVES = 1
    """It becomes ready, and joins its crew's queue."""
    BEGINS = 2
    """A job inside a deliverable starts. The first such event unblocks the node of the deliverable's beginning."""
    WAKES = 3
    """A crew may be able to start work: its hours begin, or those of a holder end."""
    OFFERED = 4
    """A node becomes ready for one of its options. The subject is that option, counted on from the nodes."""


_KINDS = len(Event)
# The subject and the kind share one number, which keeps the heap small and its comparisons quick.
_ENTRY = record_type(time=np.int64, subject_and_kind=np.int64)
LOOK_AHEAD = 3
"""How many places of the heap `subject_at` may be asked for."""


class EventQueue(NamedTuple):
    heap: Records
    size: Ints
    """One number, in an array so that a compiled loop can change it."""


def new_event_queue(capacity: int) -> EventQueue:
    return EventQueue(np.empty(max(capacity, LOOK_AHEAD), _ENTRY), np.zeros(1, np.int64))


def start_with(events: EventQueue, time: Ints, kind: Event, subject: Ints) -> None:
    """Fill an empty queue with events of one kind. A sorted array is a heap."""
    order = np.lexsort((subject, time))
    entries = events.heap[: len(order)]
    entries["time"], entries["subject_and_kind"] = time[order], subject[order] * _KINDS + kind.value
    events.size[0] = len(order)


@compiled_step
def has_events(events: EventQueue) -> bool:
    return bool(events.size[0] > 0)


@compiled_step
def next_time(events: EventQueue) -> int:
    return int(events.heap[0]["time"])


@compiled_step
def subject_at(events: EventQueue, place: int) -> int:
    """For prefetching: the subject of the next event (place 0) or of one that may follow it. Nonsense past the end."""
    return int(events.heap[place]["subject_and_kind"] // _KINDS)


@compiled_step
def add_event(events: EventQueue, time: int, kind: Event, subject: int) -> None:
    _fill_gap(events.heap, events.size[0], time, subject * _KINDS + kind.value)
    events.size[0] += 1


@compiled_step
def take_event(events: EventQueue) -> tuple[int, int, int]:
    """Remove the next event, and return its time, its kind and its subject."""
    time, subject_and_kind = events.heap[0]["time"], events.heap[0]["subject_and_kind"]
    events.size[0] -= 1
    _drop_first(events.heap, events.size[0])
    return time, subject_and_kind % _KINDS, subject_and_kind // _KINDS


@compiled_loop
def _drop_first(heap: Records, size: int) -> None:
    """Leave `size` entries. The gap at the top sinks to the bottom, where the last entry refills it."""
    gap = np.int64(0)
    while 2 * gap + 1 < size:
        child = 2 * gap + 1
        if child + 1 < size:
            right = heap[child + 1]
            # Which child is sooner is a coin toss, so adding is quicker than a branch that the processor must guess.
            child += int(_is_sooner(right["time"], right["subject_and_kind"], heap[child]))
        heap[gap] = heap[child]
        gap = child
    _fill_gap(heap, int(gap), heap[size]["time"], heap[size]["subject_and_kind"])


@compiled_loop
def _fill_gap(heap: Records, gap: int, time: int, subject_and_kind: int) -> None:
    """Put an entry in a gap at the bottom of the heap, and let it rise to its place."""
    while gap and _is_sooner(time, subject_and_kind, heap[(gap - 1) // 2]):
        parent = (gap - 1) // 2
        heap[gap] = heap[parent]
        gap = parent
    heap[gap]["time"] = time
    heap[gap]["subject_and_kind"] = subject_and_kind


@compiled_step
def _is_sooner(time: int, subject_and_kind: int, other: np.void) -> bool:
    wins_tie = (time == other["time"]) & (subject_and_kind < other["subject_and_kind"])
    return bool((time < other["time"]) | wins_tie)
