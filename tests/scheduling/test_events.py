"""The event queue, against Python's own heap."""

import heapq
import random

import pytest

from ppneo.scheduling.events import Event, add_event, has_events, new_event_queue, next_time, take_event

pytestmark = pytest.mark.usefixtures("interpreted")


def test_events_come_out_by_time_then_subject_then_kind():
    rng = random.Random(0)
    events, expected = new_event_queue(2000), []
    for _ in range(2000):
        if expected and rng.random() < 0.45:
            time, subject, kind = heapq.heappop(expected)
            assert next_time(events) == time
            assert take_event(events) == (time, kind, subject)
        else:
            time, subject, kind = rng.randint(-5, 5), rng.randrange(6), rng.choice(list(Event))
            add_event(events, time, kind, subject)
            heapq.heappush(expected, (time, subject, kind))
        assert has_events(events) == bool(expected)


def test_a_queue_can_be_filled_and_emptied():
    events = new_event_queue(3)
    for time in (30, 10, 20):
        add_event(events, time, Event.ARRIVES, 7)
    assert [take_event(events)[0] for _ in range(3)] == [10, 20, 30]
    assert not has_events(events)
