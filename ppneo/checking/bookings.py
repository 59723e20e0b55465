"""That no role is ever booked past its capacity, and no person with a calendar past their time."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from ppneo.checking.calendars import Span
from ppneo.checking.nodes import Node, number_or_nan

_ROUNDING = 1e-6
_MOST_NAMED = 5


class _Booking(NamedTuple):
    """Open hours in which a job takes some amount of a role or a person."""

    start: datetime
    stop: datetime
    job: Node
    amount: float


class Bookings:
    def __init__(self) -> None:
        self._by_resource: dict[Node, list[_Booking]] = defaultdict(list)

    def add(self, job: Node, needs: Mapping[Node, float], spans: Sequence[Span]) -> None:
        for resource, amount in needs.items():
            self._by_resource[resource] += [_Booking(start, stop, job, amount) for start, stop in spans if start < stop]

    def violations(self) -> Iterator[str]:
        """A sentence for each set of jobs that take too much together, at the first moment that they do."""
        for resource, bookings in self._by_resource.items():
            noun = "Role" if "Role" in resource.labels else "Person"
            capacity = number_or_nan(resource.text.get("capacity", "1")) if noun == "Role" else 1
            first_moments: dict[str, datetime] = {}
            for together in _past_capacity(bookings, capacity):
                if not _is_reported_clash([booking.job for booking in together]):
                    first_moments.setdefault(_complaint(together), together[-1].start)
            for complaint, moment in first_moments.items():
                yield f"{noun} {resource} {complaint}, at {moment:%Y-%m-%d %H:%M} UTC."


def _past_capacity(bookings: list[_Booking], capacity: float) -> Iterator[list[_Booking]]:
    """At each start that makes it too much, all that runs then, in the order that it started."""
    in_order = sorted(bookings, key=lambda booking: (booking.start, booking.stop, str(booking.job)))
    running: dict[int, _Booking] = {}
    stops: list[tuple[datetime, int]] = []
    taken = 0.0
    for place, booking in enumerate(in_order):
        while stops and stops[0][0] <= booking.start:
            _, ended = heapq.heappop(stops)
            taken -= running.pop(ended).amount
        running[place] = booking
        heapq.heappush(stops, (booking.stop, place))
        taken += booking.amount
        if not taken <= capacity + _ROUNDING:
            yield list(running.values())


def _is_reported_clash(jobs: list[Node]) -> bool:
    """Appointments stay put even where they collide. All other work makes way for them."""
    return all(job.is_appointment for job in jobs) and sum(job.has_clash for job in jobs) > 1


def _complaint(together: list[_Booking]) -> str:
    *others, last = (str(booking.job) for booking in together[-_MOST_NAMED:])
    if not others:
        return f"has too little capacity for {last}"
    more = f"{len(together) - _MOST_NAMED} other jobs, " if len(together) > _MOST_NAMED else ""
    return f"does {more}{', '.join(others)} and {last} at once"
