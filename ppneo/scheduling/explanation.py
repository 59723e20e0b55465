"""What explains a job's finish. `store/causes.py` gathers it, and `reports/why.py` puts it into sentences.

Time lost to days off comes as `Spans`: starts and stops in seconds since 1970.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ppneo.plan.calendars import Spans
from ppneo.plan.times import HOUR, NEVER
from ppneo.scheduling.policy import Choice, Claim, choose

MOST_TOLD = 30
"""How many steps of a chain get a sentence."""


class Dependency(NamedTuple):
    """A DEPENDS_ON, as its job has it."""

    id: str
    """Of the job that is depended on."""
    type: str
    lag_hours: float
    elapsed: bool

    @property
    def from_start(self) -> bool:
        return self.type in ("SS", "SF")

    @property
    def to_finish(self) -> bool:
        return self.type in ("FF", "SF")

    @property
    def is_plain(self) -> bool:
        return self.type == "FS" and not self.lag_hours


@dataclass(frozen=True)
class ScheduledJob:
    """What is stored about a job that has dates. docs/graph-model.md describes the properties."""

    id: str
    name: str
    is_activity: bool
    role_name: str | None
    """The names of all that do it."""
    scarce_names: str | None
    """Of those among them that it had to wait for."""
    is_chosen: bool
    """Whether its role is the scheduler's choice among candidates."""
    is_chosen_by_improve: bool
    deadline: datetime | None
    fixed_start: datetime | None
    """Only of an appointment, and of work that has not started."""
    is_appointment: bool
    clash: str | None
    turn: float | None
    tie_break: float | None
    is_started: bool
    links: tuple[Dependency, ...]
    calendars: tuple[str, ...]
    """The ids of those that it follows, itself or through its roles and their people."""
    component: str
    as_of: datetime
    """The now of its schedule."""
    start: datetime
    finish: datetime
    earliest_finish: datetime
    due: datetime | None
    dependent_work_hours: float
    dependent_roles: int
    waits_for: str | None
    reason: str | None
    """For that wait: 'dependency', 'sequence', 'part' or 'role'."""
    interrupted_by: tuple[str, ...]


class Happened(NamedTuple):
    """What a link counts from, where that is an actual date."""

    link: Dependency
    name: str
    time: datetime


@dataclass(frozen=True)
class Wait:
    """What stood between a job on a chain and its start."""

    job: ScheduledJob
    awaited: ScheduledJob | None
    """The job before it on the chain."""
    link: Dependency | None
    """The dependency by which it waits for that job, where that is clear."""
    limits: Mapping[str, datetime] = field(default_factory=dict)
    """The dates that hold it back, by the name of their input."""
    ready: datetime | None = None
    """If it queued for its role: since when, where that is known."""
    happened: Happened | None = None
    """What lies behind the limit "actual_dates"."""


class Interruption(NamedTuple):
    by: ScheduledJob
    period: tuple[int, int]
    """As far as it holds up the chain."""


@dataclass(frozen=True, kw_only=True)
class Step(Wait):
    """A wait, and where the chain loses time at that job."""

    off_before: Spans
    """Lost to days off while it waits to start."""
    off_during: Spans
    """Lost to days off after that."""
    interruptions: tuple[Interruption, ...]


class Rank(NamedTuple):
    """What a job got from the rest of the plan: the priority that it inherited, and its turn, own or fitted in."""

    priority: float
    turn: float


class BusyRole(NamedTuple):
    role: str
    people: list[str]


@dataclass(frozen=True)
class Explanation:
    steps: list[Step]
    """The job, what it waits for, what that waits for, and so on. Past `MOST_TOLD` they count only for days off."""
    days_off: Spans
    """The time that the whole chain loses to days off."""
    busy: list[BusyRole]
    """The roles that keep the whole chain waiting, most often first."""
    ranks: Mapping[str, Rank]
    """Of each job that competed for a role, by id."""

    @property
    def job(self) -> ScheduledJob:
        return self.steps[0].job

    @property
    def told(self) -> list[Step]:
        return self.steps[:MOST_TOLD]

    def choice(self, job: ScheduledJob, rival: ScheduledJob) -> Choice:
        """What the scheduler's own policy says of a job that had a role, and a rival that wanted it.

        It is asked about the stored results, and the plan is not scheduled again. So the answer also holds for a
        schedule that was made without preemption, or that `--stable` has kept.
        """
        return choose(self._claim(job), self._claim(rival), has_lower_id=job.id < rival.id)

    def _claim(self, job: ScheduledJob) -> Claim:
        return Claim(
            fixed_start=int(job.fixed_start.timestamp()) if job.fixed_start else NEVER,
            priority=self.ranks[job.id].priority,
            turn=self.ranks[job.id].turn,
            due=int(job.due.timestamp()) if job.due else NEVER,
            dependent_work=round(job.dependent_work_hours * HOUR),
            dependent_roles=job.dependent_roles,
            started=job.is_started,
            tie_break=math.inf if job.tie_break is None else job.tie_break,
        )
