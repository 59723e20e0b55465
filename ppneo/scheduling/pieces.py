"""The log of unbroken stretches of work. Each role's pieces are linked in the order of their times."""

from ppneo.arrays import Ints, compiled
from ppneo.plan.clock import Clocks, advance, opening

NODE, START, STOP, PREVIOUS, NEXT = range(5)
COLUMNS = 5

# A lead looks this many of its role's pieces back for a free stretch, which keeps the search short.
_FURTHEST_BACK = 1000


@compiled
def insert(pieces: Ints, last: Ints, role: int, piece: int, before: int) -> None:
    """Link a piece into its role's order: before another, or at the end for -1."""
    previous = last[role] if before < 0 else pieces[before, PREVIOUS]
    pieces[piece, PREVIOUS], pieces[piece, NEXT] = previous, before
    if previous >= 0:
        pieces[previous, NEXT] = piece
    if before >= 0:
        pieces[before, PREVIOUS] = piece
    else:
        last[role] = piece


@compiled
def cancel_last(pieces: Ints, last: Ints, role: int) -> None:
    pieces[last[role], NODE] = -1
    last[role] = pieces[last[role], PREVIOUS]
    if last[role] >= 0:
        pieces[last[role], NEXT] = -1


@compiled
def free_stretch(pieces: Ints, last: int, clocks: Clocks, clock: int, ready: int, seconds: int) -> tuple[int, int, int]:
    """The first time from `ready` at which a role is free for that long; the piece before it and the one after."""
    previous, following = last, -1
    for _ in range(_FURTHEST_BACK):
        if previous < 0 or pieces[previous, STOP] <= ready:
            break
        previous, following = pieces[previous, PREVIOUS], previous
    while True:
        start = opening(clocks, clock, max(ready, pieces[previous, STOP])) if previous >= 0 else ready
        if following < 0 or advance(clocks, clock, start, seconds) <= pieces[following, START]:
            return start, previous, following
        previous, following = following, pieces[following, NEXT]
