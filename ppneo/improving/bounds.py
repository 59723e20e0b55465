"""Times before which no order can finish the work, so that a user knows how much could be left to gain."""

import numpy as np

from ppneo.arrays import NONE, Ints, ranges
from ppneo.plan.clock import shifted
from ppneo.plan.times import NEVER
from ppneo.scheduling.network import Network

_FLOAT_ERROR = 1e-6


def finish_bounds(net: Network, earliest_finish: Ints, group: Ints, groups: int) -> Ints:
    """For each group of nodes, the later of two times; -NEVER if it has no nodes. A node's `group` may be NONE.

    One is the end of its critical path. The other is when its busiest resource could be done, if that did nothing else.
    """
    bound = np.full(groups, -NEVER)
    members = np.flatnonzero(group != NONE)
    np.maximum.at(bound, group[members], earliest_finish[members])

    # An appointment may overbook its roles, and work with candidates may go elsewhere.
    has_certain_load = (group != NONE) & (net.crew != NONE) & ~net.is_appointment
    has_certain_load[net.options["node"]] = False
    loaded = np.flatnonzero(has_certain_load)
    crews = net.resources.crews[net.crew[loaded]]
    which, need = ranges(crews["first_need"], crews["first_need"] + crews["needs"])
    node, resource = loaded[which], net.resources.needs["resource"][need]
    share = net.resources.needs["amount"][need] / net.resources.capacity[resource]

    # Only hours on one clock can be added up.
    loads, load_of_row = np.unique(np.stack([group[node], resource, net.clock[node]]), axis=1, return_inverse=True)
    group_of_load, _, clock = loads
    seconds = np.ceil(np.bincount(load_of_row, share * net.duration[node], len(clock)) - _FLOAT_ERROR)
    earliest_start = shifted(net.clocks, net.clock[node], earliest_finish[node], -net.duration[node])
    begins = np.full(len(clock), NEVER)
    np.minimum.at(begins, load_of_row, earliest_start)
    np.maximum.at(bound, group_of_load, shifted(net.clocks, clock.copy(), begins, seconds.astype(np.int64)))
    return bound
