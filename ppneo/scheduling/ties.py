"""What an edge demands: which end of its tail holds back which end of its head, and by how long."""

import numpy as np

from ppneo.arrays import Ints, compiled
from ppneo.plan.clock import Clocks, advance, closing, retreat
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER

# An edge's label is a row of the table of ties.
REASON, FROM_START, TO_FINISH, LAG, CLOCK = range(5)

# Every table starts with these rows: finish to start for each implied reason, then start to start.
COMMON = np.array(
    [
        *([reason, 0, 0, 0, -1] for reason in (Reason.DEPENDENCY, Reason.SEQUENCE, Reason.PART)),
        [Reason.PART, 1, 0, 0, -1],
    ]
)
BEGINS = len(COMMON) - 1


@compiled
def earliest(clocks: Clocks, ties: Ints, tie: int, start: int, finish: int) -> int:
    """The bound on the head, from the times of the tail."""
    time, lag = start if ties[tie, FROM_START] else finish, ties[tie, LAG]
    if lag >= 0:
        return advance(clocks, ties[tie, CLOCK], time, lag)
    time = retreat(clocks, ties[tie, CLOCK], time, -lag)
    return time if ties[tie, FROM_START] else closing(clocks, ties[tie, CLOCK], time)


@compiled
def latest(clocks: Clocks, ties: Ints, tie: int, start: int, finish: int) -> int:
    """The bound on the tail, from the latest times of the head."""
    time, lag = finish if ties[tie, TO_FINISH] else start, ties[tie, LAG]
    if time == NEVER:
        return NEVER
    return retreat(clocks, ties[tie, CLOCK], time, lag) if lag >= 0 else advance(clocks, ties[tie, CLOCK], time, -lag)
