"""The scheduler's ledger: who holds which role now, and when each role has been booked.

Only this module knows that a node needs at most one role, and that a role does one thing at a time. The scheduler asks
on behalf of a node: does it need a role, is there room for it, who freed that room, where was there room in the past?

Two invariants hold. A role's unfinished work is a stack: its holder, the node that the holder interrupts, and so on.
And a role's pieces, the unbroken stretches of work booked on it, are linked in the order of time and never overlap.
Everything costs O(1), but for `first_free_stretch`.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_step, record_type
from ppneo.plan.clock import Clocks, advance, opening
from ppneo.scheduling.prefetch import prefetch

PIECE = record_type(
    node=np.int64,  # NONE once it is cancelled.
    start=np.int64,
    stop=np.int64,
    previous=np.int64,  # The pieces before and after it on its role, or NONE.
    next=np.int64,
)
_ACCOUNT = record_type(holder=np.int64, last_finished=np.int64, last_piece=np.int64)

# A lead looks this many of its role's pieces back for a free stretch, which keeps the search short.
_FURTHEST_BACK = 1000


class Ledger(NamedTuple):
    role: Ints
    """What each node needs: a role, or NONE."""
    accounts: Records
    """One for each role."""
    interrupts: Ints
    """For each node, the one from which it took its role, or NONE."""
    pieces: Records
    """In the order that they were booked."""
    piece_count: Ints
    """One number, in an array so that a compiled loop can change it."""


class FreeStretch(NamedTuple):
    """A time at which a role had room."""

    start: int
    freed_by: int
    """The node whose work came before it, or NONE."""
    next_piece: int
    """The piece that follows it, or NONE if nothing does."""


def new_ledger(role: Ints, roles: int, most_pieces: int) -> Ledger:
    """A ledger in which every role is free, and always has been."""
    accounts = np.full(roles, np.array((NONE, NONE, NONE), _ACCOUNT))
    return Ledger(role, accounts, np.full(len(role), NONE), np.empty(most_pieces, PIECE), np.zeros(1, np.int64))


def booked_pieces(ledger: Ledger) -> Records:
    return ledger.pieces[: ledger.piece_count[0]]


@compiled_step
def needs_role(ledger: Ledger, node: int) -> bool:
    return bool(ledger.role[node] != NONE)


@compiled_step
def has_room(ledger: Ledger, node: int) -> bool:
    """Whether the node could take what it needs without interrupting anything."""
    return bool(ledger.accounts[ledger.role[node]]["holder"] == NONE)


@compiled_step
def holder(ledger: Ledger, role: int) -> int:
    """The node that would have to give way to other work on this role, or NONE."""
    return int(ledger.accounts[role]["holder"])


@compiled_step
def freed_by(ledger: Ledger, node: int) -> int:
    """The work whose end last freed what this node needs, or NONE."""
    return int(ledger.accounts[ledger.role[node]]["last_finished"])


@compiled_step
def acquire(ledger: Ledger, node: int) -> None:
    """The node takes what it needs. If that was held, it interrupts the holder."""
    account = ledger.accounts[ledger.role[node]]
    ledger.interrupts[node] = account["holder"]
    account["holder"] = node


@compiled_step
def give_back(ledger: Ledger, node: int) -> None:
    """A holder lets go without having finished. What it interrupted is the holder again."""
    ledger.accounts[ledger.role[node]]["holder"] = ledger.interrupts[node]


@compiled_step
def release_finished(ledger: Ledger, node: int) -> bool:
    """Free what a finished node holds. False if it holds nothing, as with work that was booked wholly in the past."""
    account = ledger.accounts[ledger.role[node]]
    # The role's next booking is about to link itself to this piece.
    prefetch(account["last_piece"], (ledger.pieces,))
    if account["holder"] != node:
        return False
    account["holder"] = ledger.interrupts[node]
    account["last_finished"] = node
    return True


@compiled_step
def book(ledger: Ledger, node: int, start: int, stop: int, next_piece: int) -> None:
    """Book a piece of a node's work: before another piece of its role, or after them all for NONE."""
    pieces, number = ledger.pieces, ledger.piece_count[0]
    ledger.piece_count[0] += 1
    previous = NONE
    if needs_role(ledger, node):
        if next_piece == NONE:
            account = ledger.accounts[ledger.role[node]]
            previous = account["last_piece"]
            account["last_piece"] = number
        else:
            previous = pieces[next_piece]["previous"]
            pieces[next_piece]["previous"] = number
        if previous != NONE:
            pieces[previous]["next"] = number
    piece = pieces[number]
    piece["node"], piece["start"], piece["stop"] = node, start, stop
    piece["previous"], piece["next"] = previous, next_piece


@compiled_step
def running_since(ledger: Ledger, node: int) -> int:
    """When the piece that a holder is working on starts."""
    return int(ledger.pieces[ledger.accounts[ledger.role[node]]["last_piece"]]["start"])


@compiled_step
def cut_short(ledger: Ledger, node: int, stop: int) -> None:
    """End the piece that a holder is working on at this time."""
    piece = ledger.pieces[ledger.accounts[ledger.role[node]]["last_piece"]]
    piece["stop"] = max(stop, piece["start"])


@compiled_step
def cancel_booking(ledger: Ledger, node: int) -> None:
    """Undo the piece that a holder is working on."""
    account = ledger.accounts[ledger.role[node]]
    piece = ledger.pieces[account["last_piece"]]
    piece["node"] = NONE
    account["last_piece"] = piece["previous"]
    if piece["previous"] != NONE:
        ledger.pieces[piece["previous"]]["next"] = NONE


@compiled_step
def first_free_stretch(ledger: Ledger, node: int, clocks: Clocks, clock: int, ready: int, seconds: int) -> FreeStretch:
    """The first time from `ready` at which there is room for this many open seconds of the node, without a break."""
    pieces = ledger.pieces
    previous, following = ledger.accounts[ledger.role[node]]["last_piece"], NONE
    for _ in range(_FURTHEST_BACK):
        if previous == NONE or pieces[previous]["stop"] <= ready:
            break
        previous, following = pieces[previous]["previous"], previous

    while True:
        start, node_before = ready, NONE
        if previous != NONE:
            start = opening(clocks, clock, max(ready, pieces[previous]["stop"]))
            node_before = pieces[previous]["node"]
        if following == NONE or advance(clocks, clock, start, seconds) <= pieces[following]["start"]:
            return FreeStretch(start, node_before, following)
        previous, following = following, pieces[following]["next"]
