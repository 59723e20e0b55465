"""The plans that are measured: generated ones, and awkward shapes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft, objects
from ppneo.plan.generator import generate
from ppneo.plan.model import Kind, Link
from ppneo.scheduling.components import connected_components

CALENDARS = [
    {"id": zone, "timezone": zone, "days_off": ["2027-03-26", "2027-07-26..2027-08-06"]}
    for zone in ("Europe/Amsterdam", "America/New_York", "Asia/Tokyo")
]


@dataclass(frozen=True)
class Case:
    """A generated plan."""

    jobs: int
    giant: bool
    """Whether all jobs are one component. If not, they are in components of 100."""
    calendars: bool
    """Whether each role follows one of `CALENDARS`."""
    teams: bool = False
    """Whether a tenth of the activities are done by teams, or by pools."""

    @property
    def shape(self) -> str:
        components = "one component" if self.giant else "components of 100"
        return ", ".join([components, *["calendars"] * self.calendars, *["teams and pools"] * self.teams])

    def draft(self) -> Draft:
        draft = generate(self.jobs, 1, self.jobs if self.giant else 100)
        if self.teams:
            draft = _with_teams_and_pools(draft)
        if not self.calendars:
            return draft
        calendars = Draft.of([(Kind.CALENDAR, values) for values in CALENDARS], [])
        draft += replace(calendars, handle=calendars.handle + len(draft))
        roles = np.flatnonzero(draft.having(Kind.ROLE))
        # The calendars are the last rows of the draft, and the roles take them in turn. Teams need hours in common.
        calendar_rows = len(draft) - 1 - roles * (not self.teams) % len(CALENDARS)
        return replace(
            draft,
            link=np.append(draft.link, np.full(len(roles), Link.FOLLOWS)),
            source=np.append(draft.source, roles),
            target=np.append(draft.target, calendar_rows),
        )


def _with_teams_and_pools(draft: Draft) -> Draft:
    """Every twentieth role becomes a pool of three, and every twentieth activity gets a colleague of its owner too."""
    roles = np.flatnonzero(draft.having(Kind.ROLE))
    capacity = np.empty(len(draft), object)
    capacity[roles[::20]] = 3

    owner_of, owns = np.zeros(len(draft), np.int64), draft.link == Link.OWNS
    owner_of[draft.target[owns]] = draft.source[owns]
    produces = np.flatnonzero(draft.link == Link.PRODUCES)[::20]
    activity, owner = draft.source[produces], owner_of[draft.target[produces]]
    component = connected_components(
        len(draft), *(end[draft.link != Link.HAS_ROLE] for end in (draft.source, draft.target))
    )
    colleague = _colleague(owner, roles, component)
    return replace(
        draft,
        values=draft.values | {"capacity": capacity},
        link=np.append(draft.link, np.full(2 * len(activity), Link.ASSIGNED_TO)),
        source=np.concatenate([draft.source, activity, activity]),
        target=np.concatenate([draft.target, owner, colleague]),
    )


def _colleague(role: Ints, roles: Ints, component: Ints) -> Ints:
    """The next role of the same component, or else the one before."""
    following, previous = np.minimum(role + 1, roles[-1]), np.maximum(role - 1, roles[0])
    return np.where(component[following] == component[role], following, previous)


Figures = Mapping[Case, Mapping[str, float]]
"""What was measured for each case, by the name of its column."""


def awkward(jobs: int) -> Iterator[tuple[str, Draft]]:
    """Named shapes that break code which is only nearly linear. Jobs have the same priority, except in the last."""
    job = np.arange(jobs)
    one_role, hundred_roles = np.zeros_like(job), job % 100
    yield "one role, equal jobs", _activities(one_role)
    yield "one chain", _activities(hundred_roles, dependencies=(job[1:], job[:-1]))
    yield "one deliverable with every job", _activities(hundred_roles, in_deliverable=True)
    yield "one job that all depend on", _activities(hundred_roles, dependencies=(job[1:], np.zeros_like(job[1:])))
    yield "diamonds, ten wide", _activities(hundred_roles, dependencies=_layers(jobs, width=10))
    yield "each job interrupts the last", _each_later_and_more_urgent(_activities(one_role, in_deliverable=True))


def _layers(jobs: int, width: int) -> tuple[Ints, Ints]:
    """Dependencies of each job on every job of the layer before its own."""
    dependents = np.arange(width, jobs)
    first_of_layer_before = (dependents // width - 1) * width
    predecessors = np.add.outer(first_of_layer_before, np.arange(width))
    return np.repeat(dependents, width), predecessors.ravel()


def _each_later_and_more_urgent(draft: Draft) -> Draft:
    """Each node is released a minute after the one before it, and has a higher priority."""
    releases = np.datetime_as_string(np.datetime64("2027-01-04T00:00") + np.arange(len(draft)))
    urgency = {"priority": objects(range(len(draft))), "release_at": objects(releases.tolist())}
    return replace(draft, values=draft.values | urgency)


def _activities(role: Ints, dependencies: tuple[Ints, Ints] | None = None, in_deliverable: bool = False) -> Draft:
    """An activity of one hour for each entry of `role`, then the roles, and then one deliverable.

    `dependencies` has the activities that depend, and those that they depend on.
    """
    jobs, roles = len(role), int(role.max()) + 1
    activities, first_role, deliverable = np.arange(jobs), jobs, jobs + roles
    kind = np.repeat([Kind.ACTIVITY, Kind.ROLE, Kind.DELIVERABLE], [jobs, roles, 1])
    values = {
        "id": objects(f"n{row:07}" for row in range(len(kind))),
        "work_hours": objects([1] * len(kind)),
        "sequential": objects([False] * len(kind)),
    }

    ends_by_link = {Link.ASSIGNED_TO: (activities, first_role + role)}
    if dependencies:
        ends_by_link[Link.DEPENDS_ON] = dependencies
    if in_deliverable:
        ends_by_link[Link.PRODUCES] = (activities, np.full(jobs, deliverable))
    sources, targets = zip(*ends_by_link.values(), strict=True)
    link = np.repeat(list(ends_by_link), [len(source) for source in sources])
    return Draft(np.arange(len(kind)), kind, values, link, np.concatenate(sources), np.concatenate(targets))
