"""The scheduler's ledger: who holds how much of each resource now, and when each has been booked.

A piece is an unbroken stretch of one node's work. It has a row for each need of its crew, and is known by the first.
Each row is on one of its resource's two lists: that of the holders while the work runs, and then the history, which is
in the order of the stops. Only appointments can make a resource's `free` negative.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_step, record_type
from ppneo.plan.times import NEVER
from ppneo.scheduling.resources import Resources

PIECE = record_type(
    node=np.int64,  # NONE once it is cancelled.
    start=np.int64,
    stop=np.int64,
    previous=np.int64,  # The rows before and after it on its list, or NONE.
    next=np.int64,
    need=np.int32,  # NONE for work without a crew.
    is_extra=np.bool_,  # It is not the first row of its piece.
)
_ACCOUNT = record_type(
    free=np.int64,
    first_holder=np.int64,  # A row, as is the next.
    last_in_history=np.int64,
    freed_by=np.int64,  # The node that last gave some of it back for others to use, and when.
    freed_at=np.int64,
)


class Ledger(NamedTuple):
    crews: Records
    needs: Records
    accounts: Records
    """One for each resource."""
    pieces: Records
    """In the order that they were booked."""
    row_count: Ints
    """One number, in an array so that a compiled loop can change it."""


def new_ledger(resources: Resources, most_rows: int) -> Ledger:
    """A ledger in which every resource is free, and always has been."""
    accounts = np.full(len(resources.capacity), np.array((0, NONE, NONE, NONE, -NEVER), _ACCOUNT))
    accounts["free"] = resources.capacity
    return Ledger(resources.crews, resources.needs, accounts, np.empty(most_rows, PIECE), np.zeros(1, np.int64))


def booked_pieces(ledger: Ledger) -> Records:
    return ledger.pieces[: ledger.row_count[0]]


@compiled_step
def needs_of(crews: Records, crew: int) -> range:
    first = crews[crew]["first_need"]
    return range(first, first + crews[crew]["needs"])


@compiled_step
def has_room(ledger: Ledger, crew: int) -> bool:
    """Whether the crew could take what it needs without interrupting anything."""
    has_enough = True
    for need in needs_of(ledger.crews, crew):
        has_enough &= ledger.accounts[ledger.needs[need]["resource"]]["free"] >= ledger.needs[need]["amount"]
    return has_enough


@compiled_step
def book(ledger: Ledger, node: int, crew: int, start: int, stop: int) -> int:
    """Write down a piece of a node's work, on no list yet, and return it. `crew` may be NONE."""
    piece = ledger.row_count[0]
    first_need, rows = (NONE, 1) if crew == NONE else (ledger.crews[crew]["first_need"], ledger.crews[crew]["needs"])
    ledger.row_count[0] += rows
    for offset in range(rows):
        row = ledger.pieces[piece + offset]
        row["node"], row["start"], row["stop"] = node, start, stop
        row["previous"] = row["next"] = NONE
        row["need"], row["is_extra"] = first_need + offset, offset > 0
    return int(piece)


@compiled_step
def acquire(ledger: Ledger, piece: int, crew: int) -> None:
    """A piece takes what its crew needs."""
    for number in _rows(ledger, piece, crew):
        row = ledger.pieces[number]
        need = ledger.needs[row["need"]]
        account = ledger.accounts[need["resource"]]
        account["free"] -= need["amount"]
        row["next"] = account["first_holder"]
        if row["next"] != NONE:
            ledger.pieces[row["next"]]["previous"] = number
        account["first_holder"] = number


@compiled_step
def give_back(ledger: Ledger, piece: int, crew: int) -> None:
    """The reverse of `acquire`. The piece is then to be put in the history, or cancelled."""
    for number in _rows(ledger, piece, crew):
        row = ledger.pieces[number]
        need = ledger.needs[row["need"]]
        account = ledger.accounts[need["resource"]]
        account["free"] += need["amount"]
        if row["next"] != NONE:
            ledger.pieces[row["next"]]["previous"] = row["previous"]
        if row["previous"] != NONE:
            ledger.pieces[row["previous"]]["next"] = row["next"]
        else:
            account["first_holder"] = row["next"]


@compiled_step
def cancel(ledger: Ledger, piece: int, crew: int) -> None:
    for number in _rows(ledger, piece, crew):
        row = ledger.pieces[number]
        row["node"] = row["previous"] = row["next"] = NONE


@compiled_step
def put_in_history(ledger: Ledger, piece: int, crew: int, stop: int) -> None:
    """End a piece at this time. That is nearly always the latest stop so far, which costs O(1)."""
    pieces = ledger.pieces
    for number in _rows(ledger, piece, crew):
        row = pieces[number]
        row["stop"] = stop
        account = ledger.accounts[ledger.needs[row["need"]]["resource"]]
        previous, following = account["last_in_history"], NONE
        while previous != NONE and (pieces[previous]["stop"], pieces[previous]["start"]) > (stop, row["start"]):
            previous, following = pieces[previous]["previous"], previous
        row["previous"], row["next"] = previous, following
        if previous != NONE:
            pieces[previous]["next"] = number
        if following != NONE:
            pieces[following]["previous"] = number
        else:
            account["last_in_history"] = number


@compiled_step
def note_freed(ledger: Ledger, node: int, crew: int, time: int, job: Ints) -> None:
    """Note that the node has made room at this time. Of several at once, the one with the lowest `job` counts."""
    for need in needs_of(ledger.crews, crew):
        account = ledger.accounts[ledger.needs[need]["resource"]]
        if time > account["freed_at"] or (time == account["freed_at"] and job[node] < job[account["freed_by"]]):
            account["freed_by"], account["freed_at"] = node, time


@compiled_step
def last_freed(ledger: Ledger, crew: int, short_of: int) -> tuple[int, int]:
    """The node that freed the last thing that a crew needs, and when. `short_of` is the need that wins a tie."""
    node, time = NONE, -NEVER
    for need in needs_of(ledger.crews, crew):
        account = ledger.accounts[ledger.needs[need]["resource"]]
        if account["freed_at"] > time or (account["freed_at"] == time and need == short_of):
            node, time = account["freed_by"], account["freed_at"]
    return node, time


@compiled_step
def _rows(ledger: Ledger, piece: int, crew: int) -> range:
    return range(piece, piece + ledger.crews[crew]["needs"])
