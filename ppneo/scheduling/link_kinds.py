"""What an edge demands: which end of its predecessor holds back which end of its successor, and by how long.

An edge's label is a row in a table of link kinds. Most edges share one of the first few rows, and each dependency
with a lag or another type than finish-to-start has a row of its own.
"""

import numpy as np

from ppneo.arrays import NONE, Records, compiled_step, record_type
from ppneo.plan.clock import Clocks, advance, closing, retreat
from ppneo.plan.dependencies import Dependencies
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER

LINK_KIND = record_type(
    reason=np.int64,  # The `Reason` that a wait along the edge is given.
    from_start=np.bool_,  # It counts from the predecessor's start, not its finish.
    to_finish=np.bool_,  # It holds back the successor's finish, not its start.
    lag=np.int64,  # In open seconds. A lead is negative.
    clock=np.int64,  # The clock on which the lag counts.
)

COMMON_KINDS = np.array(
    [
        (Reason.DEPENDENCY, False, False, 0, NONE),
        (Reason.SEQUENCE, False, False, 0, NONE),
        (Reason.PART, False, False, 0, NONE),
        (Reason.PART, True, False, 0, NONE),
    ],
    LINK_KIND,
)
"""Every table starts with these rows, so a `Reason` is also the label of a plain finish-to-start edge."""
BEGINS = len(COMMON_KINDS) - 1
"""The label of the edge from a job's start to the beginning of its deliverable."""


def kinds_of(plan: Plan, links: Dependencies) -> Records:
    """A row for each of these dependencies."""
    kinds = np.zeros(len(links.job), LINK_KIND)
    kinds["reason"] = Reason.DEPENDENCY
    kinds["from_start"], kinds["to_finish"], kinds["lag"] = links.from_start, links.to_finish, links.lag
    kinds["clock"] = np.where(links.elapsed, NONE, plan.clock[links.job])
    return kinds


@compiled_step
def earliest(clocks: Clocks, kind: np.void, start: int, finish: int) -> int:
    """The earliest time that a link allows for its successor's end of it, given its predecessor's times."""
    time = start if kind["from_start"] else finish
    if kind["lag"] >= 0:
        return advance(clocks, kind["clock"], time, kind["lag"])
    time = retreat(clocks, kind["clock"], time, -kind["lag"])
    return time if kind["from_start"] else closing(clocks, kind["clock"], time)


@compiled_step
def latest(clocks: Clocks, kind: np.void, start: int, finish: int) -> int:
    """The latest time that a link allows for its predecessor's end of it, given its successor's latest times."""
    time = finish if kind["to_finish"] else start
    if time == NEVER:
        return NEVER
    if kind["lag"] >= 0:
        return retreat(clocks, kind["clock"], time, kind["lag"])
    return advance(clocks, kind["clock"], time, -kind["lag"])
