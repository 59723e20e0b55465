"""A draft's links, read as what is inside what, what waits for what, and who does it."""

from collections.abc import Iterator

import numpy as np

from ppneo.arrays import Flags, Ints, distinct, pack_pairs, unpack_pairs, with_last
from ppneo.plan.dependencies import read_dependencies
from ppneo.plan.model import COMPONENT_LINKS, JOB, RELATIONSHIPS, SCHEDULED, Kind, Link
from ppneo.plan.plan import Dependencies, Pairs
from ppneo.plan.values import Reader, quote

_MOST_NAMED = 5
_NO_LABEL = 0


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

    def roles_and_owners(self) -> tuple[Ints, Ints]:
        """Who does each activity, and who owns each deliverable; -1 for nobody."""
        owners = self._pairs(Link.OWNS)
        assignees = self._pairs(Link.ASSIGNED_TO)
        produces = self._pairs(Link.PRODUCES)
        for job, names in _with_several(assignees, self._roles):
            self._jobs.fault(job, f"is assigned to more than one role ({names}); keep one")
        self._refuse_several_owners(owners, assignees, produces)

        role, owner = assign_roles(len(self._done), owners=owners, assignees=assignees, produces=produces)
        has_faulty_role = np.isin(role, list(self._roles.faults)) & ~self._done
        for job in np.flatnonzero(has_faulty_role).tolist():
            self._jobs.fault(job, f"cannot be done by its role. {self._roles.faults[role[job]].removesuffix('.')}")
        return role, owner

    def _refuse_several_owners(self, owners: Pairs, assignees: Pairs, produces: Pairs) -> None:
        """That is a fault of the deliverable, and of the open activities that would go to its owner."""
        has_several = np.zeros(len(self._done), np.bool_)
        for deliverable, names in _with_several(owners, self._roles):
            self._jobs.fault(deliverable, f"has more than one owner ({names}); keep one")
            has_several[deliverable] = True
        needs_owner = ~np.isin(produces.job, assignees.job) & ~self._done[produces.job]
        for index in np.flatnonzero(has_several[produces.other] & needs_owner).tolist():
            cause = self._jobs.faults[int(produces.other[index])].removesuffix(".")
            self._jobs.fault(int(produces.job[index]), f"has no clear role. {cause}")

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
        place = np.full(len(calendars.draft) + 1, -1)
        place[calendars.rows] = np.arange(len(calendars.rows))
        calendar = place[calendars.draft.rows(self._draft.target[chosen])]
        is_known = calendar >= 0
        pairs = _distinct_pairs(self._source[chosen][is_known], calendar[is_known])
        for follower, names in _with_several(pairs, calendars):
            followers.fault(follower, f"follows more than one calendar ({names}); keep one")
        followed = np.full(len(followers.rows), -1)
        followed[pairs.job] = pairs.other
        return followed


def assign_roles(jobs: int, *, owners: Pairs, assignees: Pairs, produces: Pairs) -> tuple[Ints, Ints]:
    """The role and the owner of each of this many jobs; -1 for nobody.

    An activity is done by the role that it is assigned to, or else by its deliverable's owner. For queries, that
    rule is `cypher/fragments/role_of.cypher`.
    """
    owner, role = np.full(jobs, -1), np.full(jobs, -1)
    owner[owners.job] = owners.other
    role[produces.job] = owner[produces.other]
    role[assignees.job] = assignees.other
    return role, owner


def _distinct_pairs(job: Ints, other: Ints) -> Pairs:
    return Pairs(*unpack_pairs(distinct(pack_pairs(job, other))))


def _with_several(pairs: Pairs, others: Reader) -> Iterator[tuple[int, str]]:
    """Each job that has more than one link, and the names at the other ends."""
    repeats_previous_job = np.diff(pairs.job) == 0
    for job in np.unique(pairs.job[1:][repeats_previous_job]).tolist():
        first, stop = np.searchsorted(pairs.job, [job, job + 1])
        named = pairs.other[first:stop][:_MOST_NAMED]
        yield job, ", ".join(quote(others.ids[other]) for other in named)
