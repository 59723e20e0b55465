"""A draft's links, read as what is inside what, what waits for what, and who does it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Floats, Ints, distinct, is_first_of_run, pack_pairs, unpack_pairs, with_last
from ppneo.plan.dependencies import Dependencies, read_dependencies
from ppneo.plan.draft import is_set
from ppneo.plan.model import COMPONENT_LINKS, JOB, RELATIONSHIPS, SCHEDULED, Kind, Link
from ppneo.plan.values import Reader, parse_within_limits, quote

_MOST_NAMED = 5
_NO_LABEL = 0


class Pairs(NamedTuple):
    """Links without repeats, ordered by job and then by the other end."""

    job: Ints
    other: Ints


class ToRoles(NamedTuple):
    """Links from activities to roles, in the order of `Pairs`."""

    job: Ints
    role: Ints
    number: Floats
    """The one property that this type of link has, or NaN."""


class Links:
    """Reads one kind of link at a time. Faults go to the readers of the jobs and roles.

    A fault that only matters to open work is not held against done work.
    """

    def __init__(self, jobs: Reader, roles: Reader, done: Flags) -> None:
        self._jobs, self._roles, self._done = jobs, roles, done
        self._draft = draft = jobs.draft

        # A link may lead out of the draft, to row -1.
        kind = with_last(draft.kind, _NO_LABEL)
        kind[jobs.rows] &= JOB.value
        place = np.full(len(kind), -1)
        place[jobs.rows] = np.arange(len(jobs.rows))
        place[roles.rows] = np.arange(len(roles.rows))

        source_row, target_row = draft.rows(draft.source), draft.rows(draft.target)
        self._source, self._target = place[source_row], place[target_row]
        self._source_kind, self._target_kind = kind[source_row], kind[target_row]
        allowed_source = np.array([RELATIONSHIPS[link].source for link in Link])[draft.link]
        allowed_target = np.array([RELATIONSHIPS[link].target for link in Link])[draft.link]
        self._fits = (self._source_kind & allowed_source > 0) & (self._target_kind & allowed_target > 0)
        self._refuse_wrong_ends()

    def inside(self) -> Pairs:
        """Each job and its deliverable."""
        inside = self._pairs(Link.PRODUCES, Link.PART_OF)
        for job, names in _with_several(inside, self._jobs):
            self._jobs.fault(job, f"has more than one parent ({names}); keep one")
        return inside

    def dependencies(self) -> tuple[Dependencies, Flags]:
        """The dependencies, and whether each job has one that cannot be read."""
        links = np.flatnonzero(self._fits & (self._draft.link == Link.DEPENDS_ON))
        return read_dependencies(self._jobs, links, self._source[links], self._target[links], self._done)

    def calendar_of_jobs(self, calendars: Reader) -> Ints:
        """The calendar that each job itself follows, or -1."""
        return self._calendar_of(self._jobs, JOB, calendars)

    def calendar_of_roles(self, calendars: Reader) -> Ints:
        return self._calendar_of(self._roles, Kind.ROLE, calendars)

    def assignees(self) -> ToRoles:
        """Who is assigned to each activity, with their units."""
        return self._to_roles(Link.ASSIGNED_TO, "units", "is assigned to")

    def candidates(self) -> ToRoles:
        """Who can do each activity, with their own hours of work."""
        return self._to_roles(Link.CAN_BE_DONE_BY, "work_hours", "can be done by")

    def owners(self, names_its_roles: Flags) -> tuple[Ints, Ints]:
        """Who owns each deliverable, and the owner to whom each activity is left; -1 for nobody."""
        owners, produces = self._pairs(Link.OWNS), self._pairs(Link.PRODUCES)
        is_left = ~names_its_roles[produces.job]
        left_to_owners = Pairs(produces.job[is_left], produces.other[is_left])
        self._refuse_several_owners(owners, left_to_owners)
        owner, left_to = np.full((2, len(self._done)), -1)
        owner[owners.job] = owners.other
        left_to[left_to_owners.job] = owner[left_to_owners.other]
        return owner, left_to

    def _refuse_several_owners(self, owners: Pairs, left_to_owners: Pairs) -> None:
        """That is a fault of the deliverable, and of the open activities that would go to its owner."""
        has_several = np.zeros(len(self._done), np.bool_)
        for deliverable, names in _with_several(owners, self._roles):
            self._jobs.fault(deliverable, f"has more than one owner ({names}); keep one")
            has_several[deliverable] = True
        activity, deliverable_of = left_to_owners
        is_unclear = has_several[deliverable_of] & ~self._done[activity]
        self._jobs.inherit_faults(self._jobs, activity[is_unclear], deliverable_of[is_unclear], "has no clear role")

    def _to_roles(self, link: Link, name: str, verb: str) -> ToRoles:
        """The links of one type without repeats, with the property of this name. `verb` is for faults."""
        rows = np.flatnonzero(self._fits & (self._draft.link == link))
        ends = pack_pairs(self._source[rows], self._target[rows])
        order = np.argsort(ends)
        rows, ends = rows[order], ends[order]
        job, role = unpack_pairs(ends)

        def refuse(index: int, complaint: str) -> None:
            self._jobs.fault(int(job[index]), f"{verb} {quote(self._roles.ids[role[index]])} {complaint}")

        numbers = np.full(len(rows), np.nan)
        if name in self._draft.link_values:
            values = self._draft.link_values[name][rows]
            for index in np.flatnonzero(is_set(values)).tolist():
                try:
                    numbers[index] = parse_within_limits(name, values[index])
                except ValueError as error:
                    refuse(index, f"with {name} {quote(values[index])}, which {error}")

        is_first = is_first_of_run(ends)
        for index in np.flatnonzero(~is_first).tolist():
            if not np.array_equal(numbers[index], numbers[index - 1], equal_nan=True):
                refuse(index, f"twice, with different {name}; keep one link")
        return ToRoles(job[is_first], role[is_first], numbers[is_first])

    def _pairs(self, *links: Link) -> Pairs:
        """The links of these types, each from its subject."""
        chosen = self._fits & np.isin(self._draft.link, links)
        source, target = self._source[chosen], self._target[chosen]
        if RELATIONSHIPS[links[0]].subject_is_target:
            return _distinct_pairs(target, source)
        return _distinct_pairs(source, target)

    def _refuse_wrong_ends(self) -> None:
        """Among jobs and roles that is a fault. A link to any other kind of node is somebody else's."""
        is_among_scheduled = (self._source_kind & SCHEDULED.value > 0) & (self._target_kind & SCHEDULED.value > 0)
        wrong = np.flatnonzero(~self._fits & is_among_scheduled & np.isin(self._draft.link, COMPONENT_LINKS))
        for index in wrong[np.argsort(self._draft.link[wrong])]:
            link = Link(self._draft.link[index])
            pattern = f"({RELATIONSHIPS[link].source.label})-[:{link.name}]->({RELATIONSHIPS[link].target.label})"
            complaint = f"has a {link.name} link between the wrong kinds of node; it must be {pattern}"
            if self._source_kind[index] & JOB.value:
                self._jobs.fault(int(self._source[index]), complaint)
            elif self._target_kind[index] & JOB.value:
                self._jobs.fault(int(self._target[index]), complaint)

    def _calendar_of(self, followers: Reader, kind: Kind, calendars: Reader) -> Ints:
        chosen = (self._draft.link == Link.FOLLOWS) & (self._source_kind & kind.value > 0)
        return followed_calendar(followers, self._source[chosen], self._draft.target[chosen], calendars)


def followed_calendar(followers: Reader, follower: Ints, target: Ints, calendars: Reader) -> Ints:
    """The calendar of each of a reader's nodes, or -1. A FOLLOWS leads from `follower[i]` to the handle `target[i]`."""
    calendar = calendars.places(target)
    pairs = _distinct_pairs(follower[calendar >= 0], calendar[calendar >= 0])
    for index, names in _with_several(pairs, calendars):
        followers.fault(index, f"follows more than one calendar ({names}); keep one")
    followed = np.full(len(followers.rows), -1)
    followed[pairs.job] = pairs.other
    return followed


def _distinct_pairs(job: Ints, other: Ints) -> Pairs:
    return Pairs(*unpack_pairs(distinct(pack_pairs(job, other))))


def _with_several(pairs: Pairs, others: Reader) -> Iterator[tuple[int, str]]:
    """Each job that has more than one link, and the names at the other ends."""
    repeats_previous_job = np.diff(pairs.job) == 0
    for job in np.unique(pairs.job[1:][repeats_previous_job]).tolist():
        first, stop = np.searchsorted(pairs.job, [job, job + 1])
        named = pairs.other[first:stop][:_MOST_NAMED]
        yield job, ", ".join(quote(others.ids[other]) for other in named)
