"""The plan's crews as tables for compiled loops, with what follows from which of them the open work uses."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, record_type
from ppneo.plan.crews import Crews
from ppneo.plan.times import NEVER
from ppneo.scheduling.components import connected_components

CREW = record_type(
    first_need=np.int64,
    needs=np.int64,  # How many.
    clock=np.int64,
    is_alone=np.bool_,  # It does one thing at a time, and what it does concerns no other crew.
    can_starve=np.bool_,  # Other crews could keep it waiting for ever, by taking parts of what it needs in turns.
    is_duty=np.bool_,  # It is one role in other hours than its usual ones, as for an activity with its own calendar.
)
NEED = record_type(
    crew=np.int64,
    resource=np.int64,
    amount=np.int64,
    is_exclusive=np.bool_,  # No two activities fit on this resource at once.
)


class Resources(NamedTuple):
    crews: Records
    needs: Records
    capacity: Ints


def tabulate_crews(crews: Crews, crew_of_nodes: Ints, crew_of_options: Ints) -> Resources:
    crew_count, resource_count = len(crews.clock), len(crews.capacity)
    crew, resource, amount = crews.crew_of_need, crews.resource, crews.amount
    is_an_option = _occurs(crew_of_options, crew_count)
    is_used = (_occurs(crew_of_nodes, crew_count) | is_an_option)[crew]
    smallest = np.full(resource_count, NEVER // 2)
    np.minimum.at(smallest, resource[is_used], amount[is_used])
    users = np.bincount(resource[is_used], minlength=resource_count)

    needs = np.zeros(len(crew), NEED)
    needs["crew"], needs["resource"], needs["amount"] = crew, resource, amount
    needs["is_exclusive"] = (smallest > crews.capacity // 2)[resource]

    table = np.zeros(crew_count, CREW)
    table["first_need"], table["needs"], table["clock"] = crews.first[:-1], np.diff(crews.first), crews.clock
    has_rivals = _occurs(crew[users[resource] > 1], crew_count)
    table["is_alone"] = _occurs(crew[needs["is_exclusive"]], crew_count) & ~has_rivals & ~is_an_option
    needs_more_than_others = _occurs(crew[amount > smallest[resource]], crew_count)
    table["can_starve"] = has_rivals & ((table["needs"] > 1) | needs_more_than_others)
    usual_crew = resource[crews.first[:-1]]  # A crew's first need is a role, and crew r is role r at its usual work.
    table["is_duty"] = (crews.clock != crews.clock[usual_crew]) & (table["needs"] == table["needs"][usual_crew])
    return Resources(table, needs, crews.capacity)


def connected_by_resources(crews: Crews, items: int, item: Ints, crew: Ints) -> tuple[Ints, Ints]:
    """Item `item[i]` uses `crew[i]`. Gives the connected component of each of this many items, and of each resource."""
    first_resource = crews.resource[crews.first[:-1]]
    crew_of_need = crews.crew_of_need
    is_used = _occurs(crew, len(crews.clock))[crew_of_need]
    ends = np.concatenate([item, items + crews.resource[is_used]])
    other_ends = items + first_resource[np.concatenate([crew, crew_of_need[is_used]])]
    component = connected_components(items + len(crews.capacity), ends, other_ends)
    return component[:items], component[items:]


def _occurs(values: Ints, count: int) -> Flags:
    """Whether each number below `count` is among the values, which may hold NONE."""
    occurs = np.zeros(count + 1, np.bool_)
    occurs[values] = True
    return occurs[:NONE]
