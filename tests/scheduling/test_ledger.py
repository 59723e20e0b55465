"""The ledger of who holds what. Nodes 0 to 2 need role 0, node 3 needs role 1, and node 4 needs none."""

import numpy as np
import pytest

from ppneo.arrays import NONE
from ppneo.plan.clock import tabulate
from ppneo.scheduling.ledger import (
    acquire,
    book,
    booked_pieces,
    cancel_booking,
    cut_short,
    first_free_stretch,
    freed_by,
    give_back,
    has_room,
    holder,
    needs_role,
    new_ledger,
    release_finished,
    running_since,
)

pytestmark = pytest.mark.usefixtures("interpreted")


@pytest.fixture
def ledger():
    return new_ledger(np.array([0, 0, 0, 1, NONE]), roles=2, most_pieces=10)


def in_order_of_time(ledger, first):
    pieces, number = booked_pieces(ledger), first
    while number != NONE:
        yield pieces[number][["node", "start", "stop"]].item()
        number = pieces[number]["next"]


def test_a_held_role_has_no_room_and_other_roles_do(ledger):
    assert [needs_role(ledger, node) for node in (0, 3, 4)] == [True, True, False]
    acquire(ledger, 0)
    assert (has_room(ledger, 1), has_room(ledger, 3)) == (False, True)
    assert (holder(ledger, 0), holder(ledger, 1)) == (0, NONE)


def test_interrupted_work_gets_its_role_back_last_first(ledger):
    for node in (0, 1, 2):
        acquire(ledger, node)
    assert ledger.interrupts[:3].tolist() == [NONE, 0, 1]
    assert release_finished(ledger, 2)
    assert holder(ledger, 0) == 1
    give_back(ledger, 1)
    assert holder(ledger, 0) == 0
    assert freed_by(ledger, 0) == 2, "only work that finished frees a role"


def test_finished_work_that_holds_nothing_frees_nothing(ledger):
    acquire(ledger, 0)
    assert not release_finished(ledger, 1)
    assert (holder(ledger, 0), freed_by(ledger, 2)) == (0, NONE)


def test_a_piece_can_be_cut_short_or_cancelled(ledger):
    book(ledger, 0, 0, 10, NONE)
    cut_short(ledger, 0, 4)
    book(ledger, 1, 4, 6, NONE)
    assert running_since(ledger, 1) == 4
    cancel_booking(ledger, 1)
    book(ledger, 3, 0, 9, NONE)
    book(ledger, 2, 4, 7, NONE)
    assert list(in_order_of_time(ledger, first=0)) == [(0, 0, 4), (2, 4, 7)]
    assert booked_pieces(ledger)["node"].tolist() == [0, NONE, 3, 2]


@pytest.mark.parametrize(
    ("ready", "seconds", "start", "freer"),
    [(0, 2, 0, NONE), (0, 3, 5, 0), (6, 2, 6, 0), (6, 3, 12, 1), (20, 9, 20, 1)],
)
def test_work_from_the_past_gets_the_first_gap_that_is_long_enough(ledger, ready, seconds, start, freer):
    book(ledger, 0, 2, 5, NONE)
    book(ledger, 1, 8, 12, NONE)
    stretch = first_free_stretch(ledger, 2, tabulate([]), NONE, ready, seconds)
    assert (stretch.start, stretch.freed_by) == (start, freer)

    book(ledger, 2, start, start + seconds, stretch.next_piece)
    expected = sorted([(0, 2, 5), (1, 8, 12), (2, start, start + seconds)], key=lambda piece: piece[1])
    assert list(in_order_of_time(ledger, first=expected[0][0])) == expected
