"""Random plans shaped like real ones: roles with trees of deliverables, full of activities that wait for others."""

import zlib
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ppneo.arrays import Ints, Objects
from ppneo.plan.draft import Draft, objects
from ppneo.plan.model import Kind, Link

START = date(2027, 1, 4)
ACTIVITIES_PER_DELIVERABLE = 3
DELIVERABLES_PER_ROLE = 6
PARTS_PER_DELIVERABLE = 1
DEPENDENCIES_PER_JOB = 0.25
SHARE_OWNED_ELSEWHERE = 0.05
SHARE_WITH_DEADLINE = 0.15
SHARE_WITH_RELEASE = 0.03


def generate(jobs: int, seed: int = 0, component_size: int = 100, start: date = START) -> Draft:
    """A plan of exactly `jobs` jobs, in connected components of about `component_size`."""
    random = np.random.default_rng(seed)
    forest = _grow_forest(random, jobs, component_size)
    prefix = f"{zlib.crc32(repr((jobs, seed, component_size)).encode()) & 0xFFFF:04x}"
    return _describe(random, forest, _draw_dependencies(random, forest, jobs), prefix, start)


@dataclass(frozen=True)
class _Forest:
    """Deliverables, each after its parent. A team of roles has one stretch of them, and is one component."""

    activities: Ints
    parent: Ints
    owner: Ints
    role_first: Ints
    team_stop: Ints


def _grow_forest(random: Generator, jobs: int, component_size: int) -> _Forest:
    activities = random.geometric(1 / (1 + ACTIVITIES_PER_DELIVERABLE), jobs) - 1
    opens_role = random.random(jobs) < 1 / DELIVERABLES_PER_ROLE
    opens_role[0] = True
    # A role's first deliverable needs an activity, to depend on the rest of the team.
    activities[opens_role] = np.maximum(activities[opens_role], 1)
    jobs_so_far = np.cumsum(activities + 1)
    count = int(np.searchsorted(jobs_so_far, jobs)) + 1
    activities[count - 1] -= jobs_so_far[count - 1] - jobs
    activities, opens_role = activities[:count], opens_role[:count]

    role, role_first = np.cumsum(opens_role) - 1, np.flatnonzero(opens_role)
    role_team = np.append(0, jobs_so_far)[role_first] // component_size
    team = role_team[role]
    parent = _grow_trees(random, opens_role.tolist())
    colleague = random.integers(np.searchsorted(role_team, team), np.searchsorted(role_team, team, "right"))
    owner = np.where((parent >= 0) & (random.random(count) < SHARE_OWNED_ELSEWHERE), colleague, role)
    return _Forest(activities, parent, owner, role_first, np.searchsorted(team, team, "right"))


def _grow_trees(random: Generator, opens_role: list[bool]) -> Ints:
    room = random.integers(0, 2 * PARTS_PER_DELIVERABLE + 1, len(opens_role)).tolist()
    parent = np.full(len(opens_role), -1)
    filling = 0
    for deliverable, opens in enumerate(opens_role):
        filling = deliverable if opens else filling
        while filling < deliverable and not room[filling]:
            filling += 1
        if filling < deliverable:
            parent[deliverable] = filling
            room[filling] -= 1
    return parent


def _draw_dependencies(random: Generator, forest: _Forest, jobs: int) -> tuple[Ints, Ints]:
    """Activities and the deliverables they wait for: always later ones, as parts are, so there is no cycle."""
    home = np.repeat(np.arange(len(forest.parent)), forest.activities)
    drawn = random.integers(0, len(home), round(jobs * DEPENDENCIES_PER_JOB)) if len(home) else home
    activity = np.concatenate([drawn, np.searchsorted(home, forest.role_first[:-1])])
    lowest = np.concatenate([home[drawn] + 1, forest.role_first[1:]])
    stop = forest.team_stop[home[activity]]
    possible = lowest < stop
    pairs = np.unique(activity[possible] << 32 | random.integers(lowest[possible], stop[possible]))
    return pairs >> 32, pairs & 0xFFFFFFFF


def _describe(random: Generator, forest: _Forest, dependencies: tuple[Ints, Ints], prefix: str, start: date) -> Draft:
    role_count = len(forest.role_first)
    person_of = np.cumsum(np.append(True, random.random(role_count - 1) < 0.75)) - 1
    kinds = (Kind.DELIVERABLE, Kind.ACTIVITY, Kind.ROLE, Kind.PERSON)
    counts = (len(forest.parent), int(forest.activities.sum()), role_count, int(person_of[-1]) + 1)
    deliverable, activity, role, person = np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])
    home = np.repeat(deliverable, forest.activities)

    def column(rows: Ints, values: NDArray[Any]) -> Objects:
        filled = np.empty(sum(counts), object)
        filled[rows] = values
        return filled

    def dates(rows: Ints, share: float, days: int) -> Objects:
        rows = rows[random.random(len(rows)) < share]
        moments = np.datetime64(start, "m") + random.integers(0, days * 24 * 60, len(rows))
        return column(rows, np.char.add(np.datetime_as_string(moments), "Z"))

    initials = [kind.label[0].lower() for kind in kinds]
    values = {
        "id": objects(f"{prefix}-{c}{n}" for c, count in zip(initials, counts, strict=True) for n in range(count)),
        "position": column(activity, np.arange(len(home)) - np.searchsorted(home, home) + 1),
        "work_hours": column(activity, random.integers(1, 33, len(activity)) / 2),
        "hours_per_week": column(role, random.choice([16, 24, 32, 40], len(role))),
        "deadline": dates(deliverable, SHARE_WITH_DEADLINE, 180),
        "release_at": dates(activity, SHARE_WITH_RELEASE, 60),
    }
    parts = deliverable[forest.parent >= 0]
    links = {
        Link.HAS_ROLE: (person[person_of], role),
        Link.OWNS: (role[forest.owner], deliverable),
        Link.PRODUCES: (activity, home),
        Link.PART_OF: (parts, forest.parent[parts]),
        Link.DEPENDS_ON: (activity[dependencies[0]], dependencies[1]),
    }
    link = np.repeat(list(links), [len(source) for source, _ in links.values()])
    source, target = (np.concatenate(ends) for ends in zip(*links.values(), strict=True))
    return Draft(np.arange(sum(counts)), np.repeat(kinds, counts), values, link, source, target)
