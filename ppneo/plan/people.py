"""The people who follow a calendar of their own. All their roles keep to it, and share their time.

Any other person plays no part in a schedule.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, distinct, pack_pairs, unpack_pairs
from ppneo.plan.draft import Draft
from ppneo.plan.links import followed_calendar
from ppneo.plan.model import Kind, Link
from ppneo.plan.values import Reader


class Holders(NamedTuple):
    """Each role with each such person who holds it, by role and then by person."""

    role: Ints
    person: Ints
    calendar: Ints
    """The person's."""


def keeps_own_time(shared: Draft) -> Flags:
    """Whether each node is a person with a calendar."""
    calendars = shared.handle[shared.kind == Kind.CALENDAR]
    followers = shared.source[(shared.link == Link.FOLLOWS) & np.isin(shared.target, calendars)]
    is_such_person: Flags = (shared.kind == Kind.PERSON) & np.isin(shared.handle, followers)
    return is_such_person


def read_holders(people: Reader, roles: Reader, calendars: Reader) -> Holders:
    """The calendars must have been read, since their faults pass to the people, and those to their roles."""
    draft = people.draft
    from_person = np.isin(draft.source, draft.handle[people.rows])
    link, person, target = draft.link[from_person], people.places(draft.source[from_person]), draft.target[from_person]

    follows = link == Link.FOLLOWS
    calendar = followed_calendar(people, person[follows], target[follows], calendars)
    people.inherit_faults(calendars, np.arange(len(calendar)), calendar, "has no usable calendar")

    role = roles.places(target)
    holds = (link == Link.HAS_ROLE) & (role >= 0)
    role, person = unpack_pairs(distinct(pack_pairs(role[holds], person[holds])))
    roles.inherit_faults(people, role, person, "cannot keep to its person's time")
    return Holders(role, person, calendar[person])
