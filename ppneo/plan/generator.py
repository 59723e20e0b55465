"""Random plans shaped like real ones: roles with trees of deliverables, full of activities that wait for others."""

import zlib
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ppneo.arrays import Ints, Objects, pack_pairs, unpack_pairs
from ppneo.plan.draft import Columns, Draft, objects
from ppneo.plan.model import Kind, Link

START = date(2027, 1, 4)
ACTIVITIES_PER_DELIVERABLE = 3
DELIVERABLES_PER_ROLE = 6
PARTS_PER_DELIVERABLE = 1
DEPENDENCIES_PER_JOB = 0.25
SHARE_OWNED_ELSEWHERE = 0.05
SHARE_WITH_DEADLINE = 0.15
SHARE_WITH_RELEASE = 0.03
SHARE_OF_ROLES_WITH_A_PERSON_OF_THEIR_OWN = 0.75
DEADLINES_WITHIN_DAYS, RELEASES_WITHIN_DAYS = 180, 60


def generate(jobs: int, seed: int = 0, component_size: int = 100, start: date = START) -> Draft:
    """A plan of exactly `jobs` jobs, in connected components of about `component_size`.

    The same arguments give the same plan, so the order in which random numbers are drawn must not change.
    """
    random = np.random.default_rng(seed)
    forest = _grow_forest(random, jobs, component_size)
    dependencies = _draw_dependencies(random, forest, jobs)
    # Plans from other arguments get other ids, so that they can be stored side by side.
    prefix = f"{zlib.crc32(repr((jobs, seed, component_size)).encode()) & 0xFFFF:04x}"
    nodes = _number_nodes(random, forest)
    values = _draw_values(random, forest, nodes, prefix, start)
    return _draft(forest, nodes, values, dependencies)


@dataclass(frozen=True)
class _Forest:
    """A column for each property of the deliverables, each of which comes after its parent.

    A role has one run of deliverables, as a tree. A team is a run of roles, and becomes one component.
    """

    activities: Ints
    """How many it has."""
    parent: Ints
    owner: Ints
    first_of_role: Ints
    """For each role, its first deliverable."""
    end_of_team: Ints
    """The deliverable after the last one of its team."""

    def deliverable_of_activity(self) -> Ints:
        return np.repeat(np.arange(len(self.parent)), self.activities)


class _Dependencies(NamedTuple):
    activity: Ints
    deliverable: Ints


class _Nodes(NamedTuple):
    """The rows of the draft that each kind of node gets, and which person has each role."""

    deliverables: Ints
    activities: Ints
    roles: Ints
    people: Ints
    person_of_role: Ints

    def by_kind(self) -> dict[Kind, Ints]:
        return {
            Kind.DELIVERABLE: self.deliverables,
            Kind.ACTIVITY: self.activities,
            Kind.ROLE: self.roles,
            Kind.PERSON: self.people,
        }


def _grow_forest(random: Generator, jobs: int, component_size: int) -> _Forest:
    # Draw for as many deliverables as there could be, and keep those that make up the number of jobs.
    activities = random.geometric(1 / (1 + ACTIVITIES_PER_DELIVERABLE), jobs) - 1
    opens_role = random.random(jobs) < 1 / DELIVERABLES_PER_ROLE
    opens_role[0] = True
    # A role's first deliverable needs an activity, to depend on the rest of the team.
    activities[opens_role] = np.maximum(activities[opens_role], 1)
    jobs_so_far = np.cumsum(activities + 1)
    count = int(np.searchsorted(jobs_so_far, jobs)) + 1
    activities[count - 1] -= jobs_so_far[count - 1] - jobs
    activities, opens_role = activities[:count], opens_role[:count]

    role = np.cumsum(opens_role) - 1
    first_of_role = np.flatnonzero(opens_role)
    jobs_before_role = np.append(0, jobs_so_far)[first_of_role]
    team_of_role = jobs_before_role // component_size
    team = team_of_role[role]
    parent = _grow_trees(random, opens_role.tolist())
    colleague = random.integers(np.searchsorted(team_of_role, team), np.searchsorted(team_of_role, team, "right"))
    is_owned_elsewhere = (parent >= 0) & (random.random(count) < SHARE_OWNED_ELSEWHERE)
    owner = np.where(is_owned_elsewhere, colleague, role)
    return _Forest(activities, parent, owner, first_of_role, end_of_team=np.searchsorted(team, team, "right"))


def _grow_trees(random: Generator, opens_role: list[bool]) -> Ints:
    """The parent of each deliverable: the first one of its role that still has room for a part."""
    room = random.integers(0, 2 * PARTS_PER_DELIVERABLE + 1, len(opens_role)).tolist()
    parent = np.full(len(opens_role), -1)
    filling = 0
    for deliverable, opens in enumerate(opens_role):
        if opens:
            filling = deliverable
        while filling < deliverable and not room[filling]:
            filling += 1
        if filling < deliverable:
            parent[deliverable] = filling
            room[filling] -= 1
    return parent


def _draw_dependencies(random: Generator, forest: _Forest, jobs: int) -> _Dependencies:
    """Activities wait only for later deliverables, as deliverables do for their parts, so there is no cycle."""
    home = forest.deliverable_of_activity()
    drawn = random.integers(0, len(home), round(jobs * DEPENDENCIES_PER_JOB)) if len(home) else home
    # Each role's first activity also waits for a later role, which is what connects a team.
    first_activities = np.searchsorted(home, forest.first_of_role[:-1])
    activity = np.concatenate([drawn, first_activities])
    lowest = np.concatenate([home[drawn] + 1, forest.first_of_role[1:]])
    end = forest.end_of_team[home[activity]]
    is_possible = lowest < end
    awaited = random.integers(lowest[is_possible], end[is_possible])
    return _Dependencies(*unpack_pairs(np.unique(pack_pairs(activity[is_possible], awaited))))


def _number_nodes(random: Generator, forest: _Forest) -> _Nodes:
    roles = len(forest.first_of_role)
    has_new_person = np.append(True, random.random(roles - 1) < SHARE_OF_ROLES_WITH_A_PERSON_OF_THEIR_OWN)
    counts = [len(forest.parent), int(forest.activities.sum()), roles, int(has_new_person.sum())]
    rows_of_each_kind = np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])
    return _Nodes._make([*rows_of_each_kind, np.cumsum(has_new_person) - 1])


def _draw_values(random: Generator, forest: _Forest, nodes: _Nodes, prefix: str, start: date) -> Columns:
    ids = objects(
        f"{prefix}-{initial}{number}"
        for initial, rows in zip("darp", nodes.by_kind().values(), strict=True)
        for number in range(len(rows))
    )

    def column(rows: Ints, values: NDArray[Any]) -> Objects:
        filled = np.empty(len(ids), object)
        filled[rows] = values
        return filled

    def times(rows: Ints, share: float, days: int) -> Objects:
        chosen = rows[random.random(len(rows)) < share]
        moments = np.datetime64(start, "m") + random.integers(0, days * 24 * 60, len(chosen))
        return column(chosen, np.char.add(np.datetime_as_string(moments), "Z"))

    home = forest.deliverable_of_activity()
    first_sibling = np.searchsorted(home, home)
    return {
        "id": ids,
        "position": column(nodes.activities, np.arange(len(home)) - first_sibling + 1),
        "work_hours": column(nodes.activities, random.integers(1, 33, len(nodes.activities)) / 2),
        "hours_per_week": column(nodes.roles, random.choice([16, 24, 32, 40], len(nodes.roles))),
        "deadline": times(nodes.deliverables, SHARE_WITH_DEADLINE, DEADLINES_WITHIN_DAYS),
        "release_at": times(nodes.activities, SHARE_WITH_RELEASE, RELEASES_WITHIN_DAYS),
    }


def _draft(forest: _Forest, nodes: _Nodes, values: Columns, dependencies: _Dependencies) -> Draft:
    """Deliverables come first, so their numbers in the forest are their rows too."""
    parts = nodes.deliverables[forest.parent >= 0]
    ends = {
        Link.HAS_ROLE: (nodes.people[nodes.person_of_role], nodes.roles),
        Link.OWNS: (nodes.roles[forest.owner], nodes.deliverables),
        Link.PRODUCES: (nodes.activities, forest.deliverable_of_activity()),
        Link.PART_OF: (parts, forest.parent[parts]),
        Link.DEPENDS_ON: (nodes.activities[dependencies.activity], dependencies.deliverable),
    }
    link = np.repeat(list(ends), [len(sources) for sources, _ in ends.values()])
    source = np.concatenate([sources for sources, _ in ends.values()])
    target = np.concatenate([targets for _, targets in ends.values()])
    kind = np.repeat(list(nodes.by_kind()), [len(rows) for rows in nodes.by_kind().values()])
    return Draft(np.arange(len(kind)), kind, values, link, source, target)
