"""The obvious moves along a job's critical chain, and what each would gain and cost."""

from collections import Counter
from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from ppneo.comparing.plan_graph import Node, number_or_none
from ppneo.comparing.snapshot import Snapshot
from ppneo.comparing.working_hours import people_of, team_of
from ppneo.plan.calendars import DAY
from ppneo.plan.model import JOB, Kind, Link
from ppneo.plan.times import to_datetime

MOST_OF_A_KIND = 8
"""Each move costs a schedule of the whole component."""

Edit = tuple[str, dict[str, Any]]
"""A name and values, as `edit()` takes them."""


class Move(NamedTuple):
    sentence: str
    edits: list[Edit]


def moves(version: Snapshot, id: str) -> list[Move]:
    chain = [job for member in version.chain(id) for job in version.graph.with_id(Kind.ACTIVITY, member)]
    longest_first = sorted(chain, key=lambda job: -version.plan.duration[version.place[job.id]])
    kinds = (
        _higher_priorities(version, id, chain),
        _other_candidates(version, longest_first),
        _second_people(version, chain),
        _helping_hands(version, longest_first),
    )
    return [move for kind in kinds for move in islice(kind, MOST_OF_A_KIND)]


def outcome(before: Snapshot, after: Snapshot, id: str) -> dict[str, Any] | None:
    """The days that the job gains, and that other projects lose. None if it gains none, or work gets a problem."""
    old, new = before.dates[id].finish, after.dates[id].finish
    breaks_something = any(dated.problem and not before.dates[job].problem for job, dated in after.dates.items())
    if old is None or new is None or new >= old or breaks_something:
        return None
    own_project = before.graph.with_id(JOB, id)[0].with_all_around()[-1].id
    costs: list[dict[str, Any]] = []
    for other, dated in before.dates.items():
        was, finish = dated.finish, after.dates[other].finish
        if was is None or finish is None or finish <= was or other == own_project:
            continue
        if before.graph.with_id(JOB, other)[0].parent is None:
            becomes_late = was <= int(before.plan.deadline[before.place[other]]) < finish
            costs.append({"id": other, "days": _days(finish - was), "becomes_late": becomes_late})
    return {
        "finish": to_datetime(new, after.zone),
        "days_gained": _days(old - new),
        "days_lost_by_others": round(sum(cost["days"] for cost in costs), 2),
        "costs": sorted(costs, key=lambda cost: -cost["days"]),
    }


def rank(advice: dict[str, Any]) -> tuple[float, float]:
    """The lowest is best: the most days for all projects together, and then the most for this job."""
    return advice["days_lost_by_others"] - advice["days_gained"], -advice["days_gained"]


def _higher_priorities(version: Snapshot, id: str, chain: list[Node]) -> Iterator[Move]:
    """For the job, and for each on its chain that had to let other work go first."""
    held_up = [job for job in chain if _is_held_up(version, job)]
    highest = int(np.nanmax(version.plan.priority, initial=0)) + 1
    for job in dict.fromkeys([*version.graph.with_id(JOB, id), *held_up] if held_up else ()):
        yield Move(f"Give {job.name} the highest priority", [("change_job", {"id": job.id, "priority": highest})])


def _other_candidates(version: Snapshot, chain: list[Node]) -> Iterator[Move]:
    for job in _unstarted(version, chain):
        for role in sorted(
            set(job.targets(Link.CAN_BE_DONE_BY)) - set(team_of(job, version)), key=lambda each: each.id
        ):
            yield Move(f"Let {role.name} do {job.name}", [("assign_job", {"id": job.id, "role": role.id})])


def _second_people(version: Snapshot, chain: list[Node]) -> Iterator[Move]:
    """One more person in each role that the chain queues for, who does other work at the same time."""
    scarce = Counter(role for job in chain if _is_held_up(version, job) for role in team_of(job, version))
    for role, _ in scarce.most_common():
        edits, newcomer = _one_more(version, role)
        if newcomer != role.id:
            theirs = [job for job in _unstarted(version, chain) if team_of(job, version) == [role]]
            edits += [_with_candidate(job, role, newcomer) for job in theirs]
        yield Move(f"One more person as {role.name}", edits)


def _helping_hands(version: Snapshot, chain: list[Node]) -> Iterator[Move]:
    """One more person on the longest activities, whose hours of work are then shared."""
    for job in chain:
        team, place = team_of(job, version), version.place[job.id]
        if not team or version.plan.is_duration[place] or version.plan.has_candidates[place]:
            continue
        units = {role.id: 1.0 for role in team}
        for edge in job.edges_out(Link.ASSIGNED_TO):
            units[edge.target.id] = number_or_none(edge.values.get("units")) or 1
        role = min(team, key=lambda each: each.id)
        edits, newcomer = _one_more(version, role)
        units[newcomer] = units.get(newcomer, 0) + 1
        roles = [{"id": id, "units": amount} for id, amount in units.items()]
        sentence = f"One more person as {role.name}, who helps with {job.name}"
        yield Move(sentence, [*edits, ("assign_team", {"id": job.id, "roles": roles})])


def _one_more(version: Snapshot, role: Node) -> tuple[list[Edit], str]:
    """The edits, and the role that the newcomer is in. More capacity would not give a role's person more time."""
    people = people_of(role)
    if not people:
        capacity = number_or_none(role.values.get("capacity")) or 1
        return [("change_role", {"id": role.id, "capacity": capacity + 1})], role.id
    numbered = (f"{role.id} {number}" for number in count(2))
    id = next(each for each in numbered if not version.graph.find(Kind.ROLE, each))
    calendar = (role.targets(Link.FOLLOWS) or people[0].targets(Link.FOLLOWS))[0]
    return [("add_role", {"id": id, "calendar": calendar.id})], id


def _with_candidate(job: Node, role: Node, newcomer: str) -> Edit:
    known = [{"id": edge.target.id, **edge.values} for edge in job.edges_out(Link.CAN_BE_DONE_BY)] or [{"id": role.id}]
    alike = next(each for each in known if each["id"] == role.id) | {"id": newcomer}
    return "set_candidates", {"id": job.id, "candidates": [*known, alike]}


def _is_held_up(version: Snapshot, job: Node) -> bool:
    dated = version.dates[job.id]
    return dated.reason == "role" or bool(dated.interrupted_by)


def _unstarted(version: Snapshot, jobs: list[Node]) -> list[Node]:
    return [job for job in jobs if not version.plan.started[version.place[job.id]]]


def _days(seconds: int) -> float:
    return round(seconds / DAY, 2)
