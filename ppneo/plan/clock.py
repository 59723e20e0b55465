"""A role's clock turns work into time."""

import numpy as np

from ppneo.arrays import Floats, Ints
from ppneo.plan.times import DAWN, HORIZON

FULL_TIME = 40.0
HOURS_IN_A_WEEK = 168.0


def duration(work: Ints, hours_per_week: Floats) -> Ints:
    """The seconds that work takes when it is spread evenly round the clock."""
    with np.errstate(over="ignore"):
        seconds = np.rint(work * HOURS_IN_A_WEEK / hours_per_week)
    return np.minimum(seconds, HORIZON - DAWN).astype(np.int64)
