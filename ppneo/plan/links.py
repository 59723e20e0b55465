"""A draft's links, read as what is inside what, what waits for what, and who does it."""

from collections.abc import Iterator

import numpy as np

from ppneo.arrays import Flags, Ints
from ppneo.plan.dependencies import read_dependencies
from ppneo.plan.model import ENDS, JOB, Kind, Link
from ppneo.plan.plan import Dependencies, Pairs
from ppneo.plan.values import Reader, quote

_MOST_NAMED = 5


class Links:
    """Faults go to the readers of the jobs and roles. What only matters to open work is no fault of done work."""

    def __init__(self, jobs: Reader, roles: Reader, done: Flags) -> None:
        self._jobs, self._roles, self._done = jobs, roles, done
        self._draft = draft = jobs.draft
        # The extra last row stands for every node outside the draft.
        kind = np.append(draft.kind, 0)
        index = np.full(len(kind), -1)
        index[jobs.rows], index[roles.rows] = np.arange(len(jobs.rows)), np.arange(len(roles.rows))
        kind[jobs.rows] &= JOB.value
        source, target = draft.rows(draft.source), draft.rows(draft.target)
        self._source, self._target = index[source], index[target]
        self._source_kind, self._target_kind = kind[source], kind[target]
        source_kinds, target_kinds = np.array([ENDS[link] for link in Link]).T
        self._fits = (self._source_kind & source_kinds[draft.link] > 0) & (
            self._target_kind & target_kinds[draft.link] > 0
        )
        self._refuse_wrong_ends()

    def inside(self) -> Pairs:
        inside = self._pairs(Link.PRODUCES, Link.PART_OF)
        for job, wholes in _several(inside, self._jobs):
            self._jobs.fault(job, f"has more than one parent ({wholes}); keep one")
        return inside

    def dependencies(self) -> tuple[Dependencies, Flags]:
        links = np.flatnonzero(self._fits & (self._draft.link == Link.DEPENDS_ON))
        return read_dependencies(self._jobs, links, self._source[links], self._target[links], self._done)

    def calendars(self, calendars: Reader) -> tuple[Ints, Ints]:
        """The calendar that each job follows, and that of each role; -1 for none."""
        return self._calendars_of(self._jobs, JOB, calendars), self._calendars_of(self._roles, Kind.ROLE, calendars)

    def role(self) -> tuple[Ints, Ints]:
        """Who does each activity: the role that it is assigned to, or else its deliverable's owner. And the owners."""
        owners, assignees, produces = map(self._pairs, (Link.OWNS, Link.ASSIGNED_TO, Link.PRODUCES))
        for job, names in _several(assignees, self._roles):
            self._jobs.fault(job, f"is assigned to more than one role ({names}); keep one")
        disputed = np.zeros(len(self._done), np.bool_)
        for job, names in _several(owners, self._roles):
            self._jobs.fault(job, f"has more than one owner ({names}); keep one")
            disputed[job] = True

        owner, role = np.full(len(self._done), -1), np.full(len(self._done), -1)
        owner[owners.job] = owners.other
        role[produces.job] = owner[produces.other]
        role[assignees.job] = assignees.other
        adrift = disputed[produces.other] & ~np.isin(produces.job, assignees.job) & ~self._done[produces.job]
        for job, whole in zip(produces.job[adrift].tolist(), produces.other[adrift].tolist(), strict=True):
            self._jobs.fault(job, f"has no clear role. {self._jobs.faults[whole][:-1]}")
        for job in np.flatnonzero(np.isin(role, list(self._roles.faults)) & ~self._done).tolist():
            self._jobs.fault(job, f"cannot be done by its role. {self._roles.faults[role[job]][:-1]}")
        return role, owner

    def _pairs(self, *links: Link) -> Pairs:
        chosen = self._fits & np.isin(self._draft.link, links)
        job, other = self._source[chosen], self._target[chosen]
        return _distinct(other, job) if Link.OWNS in links else _distinct(job, other)

    def _refuse_wrong_ends(self) -> None:
        scheduled = (JOB | Kind.ROLE).value
        wrong = ~self._fits & (self._source_kind & scheduled > 0) & (self._target_kind & scheduled > 0)
        wrong &= ~np.isin(self._draft.link, (Link.FOLLOWS, Link.HAS_ROLE))
        for at in _by_link(self._draft.link, wrong):
            link = Link(self._draft.link[at])
            pattern = f"({ENDS[link][0].label})-[:{link.name}]->({ENDS[link][1].label})"
            complaint = f"has a {link.name} link between the wrong kinds of node; it must be {pattern}"
            if self._source_kind[at] & JOB.value:
                self._jobs.fault(int(self._source[at]), complaint)
            elif self._target_kind[at] & JOB.value:
                self._jobs.fault(int(self._target[at]), complaint)

    def _calendars_of(self, followers: Reader, kind: Kind, calendars: Reader) -> Ints:
        chosen = (self._draft.link == Link.FOLLOWS) & (self._source_kind & kind.value > 0)
        index = np.full(len(calendars.draft) + 1, -1)
        index[calendars.rows] = np.arange(len(calendars.rows))
        calendar = index[calendars.draft.rows(self._draft.target[chosen])]
        pairs = _distinct(self._source[chosen][calendar >= 0], calendar[calendar >= 0])
        for follower, names in _several(pairs, calendars):
            followers.fault(follower, f"follows more than one calendar ({names}); keep one")
        followed = np.full(len(followers.rows), -1)
        followed[pairs.job] = pairs.other
        return followed


def _distinct(job: Ints, other: Ints) -> Pairs:
    packed = np.sort(job << 32 | other)
    packed = packed[np.diff(packed, prepend=-1) > 0]
    return Pairs(packed >> 32, packed & 0xFFFFFFFF)


def _by_link(link: Ints, chosen: Flags) -> Ints:
    places = np.flatnonzero(chosen)
    return places[np.argsort(link[places])]


def _several(pairs: Pairs, others: Reader) -> Iterator[tuple[int, str]]:
    """Each job that has more than one link, and the names at the other ends."""
    for job in np.unique(pairs.job[1:][np.diff(pairs.job) == 0]).tolist():
        first, stop = np.searchsorted(pairs.job, [job, job + 1])
        yield job, ", ".join(quote(others.ids[other]) for other in pairs.other[first:stop][:_MOST_NAMED])
