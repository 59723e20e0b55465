"""The ledger of who holds what. Crew 0 takes one of a pool of two, crew 1 a single role, and crew 2 one of each."""

import numpy as np
import pytest

from ppneo.arrays import NONE
from ppneo.plan.clock import tabulate
from ppneo.scheduling.free_time import first_free_stretch
from ppneo.scheduling.ledger import (
    acquire,
    book,
    booked_pieces,
    cancel,
    give_back,
    has_room,
    last_freed,
    new_ledger,
    note_freed,
    put_in_history,
)
from tests.support.plans import activity, compiled, plan, role

pytestmark = pytest.mark.usefixtures("interpreted")

POOL, SINGLE, TEAM = CREWS = range(3)


@pytest.fixture
def resources():
    jobs = activity("a"), activity("b", 1, "s"), activity("c", 1, ["r", "s"])
    return compiled(plan(*jobs, roles=[role("r", capacity=2), role("s")])).resources


@pytest.fixture
def ledger(resources):
    return new_ledger(resources, most_rows=20)


def start(ledger, node, crew, begin=0, stop=10):
    piece = book(ledger, node, crew, begin, stop)
    acquire(ledger, piece, crew)
    return piece


def in_the_past(ledger, node, crew, begin, stop):
    put_in_history(ledger, book(ledger, node, crew, begin, stop), crew, stop)


def history(ledger, resource):
    """From the last stop to the first."""
    number = ledger.accounts[resource]["last_in_history"]
    while number != NONE:
        yield ledger.pieces[number][["node", "start", "stop"]].item()
        number = ledger.pieces[number]["previous"]


def test_a_crew_has_room_only_if_all_that_it_needs_has(ledger):
    def rooms():
        return [has_room(ledger, crew) for crew in CREWS]

    first = start(ledger, 0, POOL)
    assert rooms() == [True, True, True]
    team = start(ledger, 1, TEAM)
    assert rooms() == [False, False, False]
    give_back(ledger, first, POOL)
    assert rooms() == [True, False, False]
    give_back(ledger, team, TEAM)
    assert rooms() == [True, True, True]
    assert ledger.accounts["first_holder"].tolist() == [NONE, NONE]


def test_a_team_has_a_row_for_each_member_and_loses_them_all_when_cancelled(ledger):
    start(ledger, 0, POOL)
    team = start(ledger, 1, TEAM)
    assert booked_pieces(ledger)["node"].tolist() == [0, 1, 1]
    give_back(ledger, team, TEAM)
    cancel(ledger, team, TEAM)
    assert booked_pieces(ledger)["node"].tolist() == [0, NONE, NONE]


def test_the_history_is_in_the_order_of_the_stops_however_it_was_written(ledger):
    for node, crew, begin, stop in [(0, POOL, 0, 9), (1, TEAM, 2, 4), (2, SINGLE, 5, 6), (3, POOL, 4, 7)]:
        in_the_past(ledger, node, crew, begin, stop)
    assert list(history(ledger, resource=0)) == [(0, 0, 9), (3, 4, 7), (1, 2, 4)]
    assert list(history(ledger, resource=1)) == [(2, 5, 6), (1, 2, 4)]


def test_a_team_was_freed_by_the_work_that_ended_last(ledger):
    job = np.arange(3)
    note_freed(ledger, 0, SINGLE, 3, job)
    note_freed(ledger, 1, POOL, 5, job)
    assert [last_freed(ledger, crew, NONE) for crew in CREWS] == [(1, 5), (0, 3), (1, 5)]


@pytest.mark.parametrize(
    ("crew", "ready", "seconds", "first"),
    [(SINGLE, 0, 2, 0), (SINGLE, 0, 3, 5), (SINGLE, 6, 3, 12), (POOL, 0, 9, 0), (POOL, 0, 10, 11), (TEAM, 3, 3, 5)],
)
def test_work_from_the_past_gets_the_first_gap_that_is_long_enough(resources, ledger, crew, ready, seconds, first):
    for node, booked in enumerate([(SINGLE, 2, 5), (POOL, 9, 11), (TEAM, 8, 12)]):
        in_the_past(ledger, node, *booked)
    cursor = np.zeros(len(resources.needs), np.int64)
    assert first_free_stretch(ledger, resources.capacity, cursor, tabulate([]), crew, ready, seconds, 99).start == first
