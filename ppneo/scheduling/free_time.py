"""Where a crew had room in the past, for work that a lead makes ready at a time that has gone by."""

from typing import NamedTuple

from ppneo.arrays import NONE, Ints, compiled_loop, compiled_step
from ppneo.plan.clock import Clocks, advance, opening
from ppneo.plan.times import NEVER
from ppneo.scheduling.ledger import Ledger, needs_of

# How many of a resource's pieces the search looks back, which keeps it short. Those of a pool cost more each.
_FURTHEST_BACK, _FURTHEST_BACK_IN_A_POOL = 1000, 100


class FreeStretch(NamedTuple):
    start: int
    freed_by: int
    """The node whose work kept it from starting sooner, or NONE."""


@compiled_loop
def first_free_stretch(
    ledger: Ledger, capacity: Ints, cursor: Ints, clocks: Clocks, crew: int, ready: int, seconds: int, now: int
) -> FreeStretch:
    """The first time from `ready` with room for this many open seconds without a break. It gives up at `now`.

    `cursor` is working space, by resource: the first row of its history that can still matter.
    """
    pieces, clock = ledger.pieces, ledger.crews[crew]["clock"]
    start, freed_by = ready, NONE
    for need in needs_of(ledger.crews, crew):
        resource = ledger.needs[need]["resource"]
        row, cursor[resource] = ledger.accounts[resource]["last_in_history"], NONE
        for _ in range(_FURTHEST_BACK if ledger.needs[need]["is_exclusive"] else _FURTHEST_BACK_IN_A_POOL):
            if row == NONE or pieces[row]["stop"] <= ready:
                break
            row, cursor[resource] = pieces[row]["previous"], row
        if row != NONE and pieces[row]["stop"] > start:
            start, freed_by = opening(clocks, clock, pieces[row]["stop"]), pieces[row]["node"]

    while start < now:
        in_the_way = first_in_the_way(ledger, capacity, cursor, crew, start, advance(clocks, clock, start, seconds))
        if in_the_way == NONE:
            break
        start, freed_by = opening(clocks, clock, pieces[in_the_way]["stop"]), pieces[in_the_way]["node"]
    return FreeStretch(start, freed_by)


@compiled_loop
def first_in_the_way(ledger: Ledger, capacity: Ints, cursor: Ints, crew: int, start: int, stop: int) -> int:
    """A row that must end before the crew has room between two times, or NONE. The cursors move up to `start`."""
    pieces = ledger.pieces
    for need in needs_of(ledger.crews, crew):
        resource = ledger.needs[need]["resource"]
        while cursor[resource] != NONE and pieces[cursor[resource]]["stop"] <= start:
            cursor[resource] = pieces[cursor[resource]]["next"]
        lists = cursor[resource], ledger.accounts[resource]["first_holder"]
        for row in lists:
            while row != NONE:
                if pieces[row]["start"] < stop and pieces[row]["stop"] > start:
                    if ledger.needs[need]["is_exclusive"]:
                        return int(row)
                    # The load only rises where a piece starts.
                    load, first_to_end = _load(ledger, lists, max(pieces[row]["start"], start))
                    if load + ledger.needs[need]["amount"] > capacity[resource]:
                        return first_to_end
                elif ledger.needs[need]["is_exclusive"] and pieces[row]["start"] >= stop:
                    break
                row = pieces[row]["next"]
    return NONE


@compiled_step
def _load(ledger: Ledger, lists: tuple[int, int], time: int) -> tuple[int, int]:
    """How much the rows of two lists take at a time, and which of those ends first."""
    load, first_to_end, first_stop = 0, NONE, NEVER
    for number in lists:
        while number != NONE:
            row = ledger.pieces[number]
            if row["start"] <= time < row["stop"]:
                load += ledger.needs[row["need"]]["amount"]
                if row["stop"] < first_stop:
                    first_to_end, first_stop = number, row["stop"]
            number = row["next"]
    return load, first_to_end
