"""Why a job has moved: the change of an input at which its chains, old and new, end.

Each moved job has *leads*: changes that bear on it directly, and other jobs that held it up and have moved themselves.
They are ranked by how much of its move each can account for, in the job's own open hours. Its cause is that of its
first lead that has one. So the cause is always something that really differs, and with several it is the weightiest.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ppneo.comparing.change import Aspect, Change, time_in_words
from ppneo.comparing.job_changes import JobChanges
from ppneo.comparing.plan_graph import INSIDE, Node
from ppneo.comparing.rank_changes import RankChanges
from ppneo.comparing.snapshot import Dated, Snapshot
from ppneo.comparing.staff_changes import StaffChanges
from ppneo.comparing.working_hours import WorkingHours
from ppneo.plan.model import JOB, Kind, Link

CANNOT_TELL = "cannot tell"
_OWN = (Aspect.EXISTENCE, Aspect.WORK, Aspect.TIMING, Aspect.STAFFING, Aspect.HOURS)
"""The changes that move a job by themselves. The others do so only by changing its rank."""
_BRINGS_TOGETHER = (Aspect.EXISTENCE, Aspect.TIMING, Aspect.STAFFING)
# How much of a move a lead accounts for when that cannot be measured.
_ALL, _LIKELY, _PERHAPS, _LAST_RESORT = 1.0, 0.75, 0.4, -2.0


class _Lead(NamedTuple):
    weight: float
    to: Change | str
    """A change, or the id of another job."""


class _Move(NamedTuple):
    """Of a job that has dates in both versions."""

    id: str
    old: Dated
    new: Dated
    delay: int
    """Of its finish, or of its start if the finish stayed."""

    def share(self, delay: int) -> float:
        """How much of this move a delay accounts for. Negative if it points the other way."""
        return max(min(delay / self.delay, _ALL), -_ALL) if self.delay else _PERHAPS

    def of_unmeasured(self, change: Change) -> float:
        if change.delay is not None:
            return self.share(change.delay)
        return _ALL if self.old.waits_for != self.new.waits_for else _LIKELY


def _moved_end(old: Dated, new: Dated) -> tuple[int, int]:
    """The finish in both versions, or the start if the finish stayed."""
    return (old.finish or 0, new.finish or 0) if old.finish != new.finish else (old.start or 0, new.start or 0)


class Causes:
    def __init__(self, before: Snapshot, after: Snapshot) -> None:
        self._before, self._after = before, after
        self._hours = WorkingHours(before, after)
        self._jobs, self._staff = JobChanges(before, after, self._hours), StaffChanges(before, after)
        self._changes_of = cache(self._all_changes)
        self._ranks = RankChanges(before, after, self._changes_of)
        self._leads = cache(self._ranked_leads)

    def of(self, ids: list[str]) -> dict[str, str]:
        """A sentence for each of these jobs."""
        found: dict[str, Change | None] = {}
        for id in ids:
            self._follow(id, found)
        self._close_circles(found)
        return {id: self._in_words(id, found[id]) for id in ids}

    def _follow(self, id: str, found: dict[str, Change | None]) -> None:
        """Depth first, with a stack of its own, since a chain can be very long. A job on the stack has no cause yet."""
        if id in found:
            return
        found[id] = None
        stack = [(id, list(reversed(self._leads(id))))]
        while stack:
            job, untried = stack[-1]
            lead = untried[-1] if untried else None
            if isinstance(lead, str) and lead not in found:
                found[lead] = None
                stack.append((lead, list(reversed(self._leads(lead)))))
                continue
            found[job] = found[lead] if isinstance(lead, str) else lead
            if found[job] or not untried:
                stack.pop()
            else:
                untried.pop()

    def _close_circles(self, found: dict[str, Change | None]) -> None:
        """Two jobs that changed places lead to each other. The one that was left without a cause gets the other's."""
        led_from = defaultdict(list)
        for id in (id for id, cause in found.items() if cause is None):
            for lead in self._leads(id):
                led_from[lead].append(id)
        known = [id for id, cause in found.items() if cause]
        for id in known:
            for other in led_from.get(id, ()):
                if found[other] is None:
                    found[other] = found[id]
                    known.append(other)

    def _in_words(self, id: str, cause: Change | None) -> str:
        old, new = self._before.dates.get(id), self._after.dates[id]
        if new.problem:
            return new.problem
        if old and old.as_of < new.as_of and old.finish == new.finish and (old.start or 0) < new.as_of:
            return "it is under way, and ends as planned"
        if cause:
            return cause.sentence
        if old and old.as_of != new.as_of and self._before.has_inputs:
            return f"{CANNOT_TELL}; now went from {self._time(old.as_of)} to {self._time(new.as_of)}"
        return CANNOT_TELL

    # The leads of one job

    def _ranked_leads(self, id: str) -> list[Change | str]:
        old, new = self._before.dates.get(id), self._after.dates.get(id)
        if old and new and old.finish is not None and new.finish is not None:
            if (old.start, old.finish, old.segments) == (new.start, new.finish, new.segments):
                return []
            leads = list(self._of_a_move(_Move(id, old, new, self._hours.between(id, *_moved_end(old, new)))))
            return [lead.to for lead in sorted(leads, key=lambda lead: -lead.weight)]
        awaited = [dated.waits_for for dated in (old, new) if dated and dated.waits_for]
        if old and new and (old.problem or new.problem):
            own = [change for change in self._changes_of(id) if change.aspect in _OWN]
            return [] if old.problem == new.problem else [*own, *awaited, *self._neighbours(id)]
        # It has come or gone. A deliverable does that with its contents.
        own = [change for change in self._jobs.of(id) if change.aspect is Aspect.EXISTENCE]
        is_deliverable = any(job.kind is Kind.DELIVERABLE for job in self._nodes(id))
        return [*own, *awaited] if is_deliverable else [*own]

    def _of_a_move(self, move: _Move) -> Iterator[_Lead]:
        yield from self._through_waits(move)
        for change in self._changes_of(move.id):
            yield _Lead(move.of_unmeasured(change) if change.aspect in _OWN else _LAST_RESORT, change)
        yield from self._through_interruptions(move)
        for other in self._neighbours(move.id):
            yield _Lead(min(move.share(self._delay_of(other, move)), _PERHAPS), other)

    def _through_waits(self, move: _Move) -> Iterator[_Lead]:
        old, new = move.old, move.new
        if old.waits_for == new.waits_for or not self._before.has_inputs:
            if new.waits_for:
                yield _Lead(move.share(self._delay_of(new.waits_for, move)), new.waits_for)
            return
        # What holds it up now explains a delay, and what held it up before explains a gain.
        for dated, is_deciding in ((new, move.delay >= 0), (old, move.delay <= 0)):
            if dated.waits_for:
                weight = _LIKELY if is_deciding else 0
                yield from self._meeting(move, dated.waits_for, weight, competes=dated.reason == "role")
                yield _Lead(max(move.share(self._delay_of(dated.waits_for, move)), weight / 2), dated.waits_for)

    def _through_interruptions(self, move: _Move) -> Iterator[_Lead]:
        for other in sorted({*move.old.interrupted_by, *move.new.interrupted_by}):
            was, is_now = other in move.old.interrupted_by, other in move.new.interrupted_by
            more = is_now * self._length(other, self._after, move) - was * self._length(other, self._before, move)
            if was != is_now:
                yield from self._meeting(move, other, move.share(more), competes=True)
            yield _Lead(move.share(more), other)

    def _meeting(self, move: _Move, other: str, weight: float, competes: bool) -> Iterator[_Lead]:
        """Why another job is in its way in one version, and not in the other."""
        is_new = other not in self._before.place
        if competes and (swap := self._ranks.swap(move.id, other)):
            yield _Lead(weight, swap)
        for change in self._jobs.of(other):
            if competes and is_new:
                name = self._nodes(other)[0].name
                yield _Lead(weight, change._replace(sentence=f"urgent work was added: {name}"))
            elif change.aspect in _BRINGS_TOGETHER:
                yield _Lead(weight if change.delay is None else min(weight, move.share(change.delay)), change)

    def _all_changes(self, id: str) -> list[Change]:
        """Its own, those of its roles and calendars, and what it inherits from the deliverables around it."""
        around = dict.fromkeys(whole.id for job in self._nodes(id) for whole in job.with_all_around()[1:])
        inherited = [change for whole in around for change in self._jobs.of(whole)]
        return [
            *self._jobs.of(id),
            *(change for change in inherited if change.aspect in (Aspect.TIMING, Aspect.PRIORITY, Aspect.DEADLINE)),
            *self._staff.of(id, *self._period(id)),
        ]

    def _neighbours(self, id: str) -> list[str]:
        """What it is linked to that a chain need not show: the work that it depends on, and its contents."""
        found: dict[str, None] = {}
        for job in self._nodes(id):
            awaited = [other for whole in job.with_all_around() for other in whole.targets(Link.DEPENDS_ON)]
            found |= dict.fromkeys(other.id for other in awaited + job.sources(*INSIDE))
        return sorted(found)

    # Measuring

    def _delay_of(self, other: str, move: _Move) -> int:
        """By how much another job ends later, or else starts later, in the open hours of the job that moved."""
        old, new = self._before.dates.get(other), self._after.dates.get(other)
        if old and new and old.finish is not None and new.finish is not None:
            return self._hours.between(move.id, *_moved_end(old, new))
        return sum(change.delay or 0 for change in self._jobs.of(other) if change.aspect is Aspect.EXISTENCE)

    def _length(self, other: str, version: Snapshot, move: _Move) -> int:
        stretches = version.dates[other].stretches if other in version.dates else []
        return self._hours.between(move.id, stretches[0][0], stretches[-1][-1]) if stretches else 0

    def _period(self, id: str) -> tuple[int, int]:
        """From when it began to wait for its own hours until it ends, in either version."""
        times = []
        for version in (self._before, self._after):
            if (dated := version.dates.get(id)) and dated.finish is not None:
                awaited = version.dates.get(dated.waits_for or "")
                waits_from = awaited.finish if awaited and dated.reason != "dependency" else None
                times += [dated.start or 0, dated.finish, waits_from or (awaited and awaited.start) or dated.as_of]
        return min(times, default=0), max(times, default=0)

    def _nodes(self, id: str) -> list[Node]:
        """The job as it is now, and as it was."""
        return self._after.graph.with_id(JOB, id) + self._before.graph.with_id(JOB, id)

    def _time(self, time: int) -> str:
        return time_in_words(time, self._after.zone)
