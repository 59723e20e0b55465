"""How far work strays from its estimate, where an activity has no range of its own.

    hours = estimate * the factor of its project * a ratio of its own

The factor is lognormal. The ratios are a table of equally likely values, so that a draw is one look-up.
"""

from enum import IntEnum
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Floats, Ints

LEVEL_BITS = 12
LEVELS = 2**LEVEL_BITS
"""How many equally likely values stand for a distribution."""
Z_90 = NormalDist().inv_cdf(0.9)

DEFAULT_MISS = 2.0
"""By default, one activity in ten takes more than this many times its estimate, and one in ten as many times less."""
DEFAULT_PROJECT_DEVIATION = 0.25
"""By default, one project in ten takes 1.38 times as long for reasons that all its activities share."""


class Source(IntEnum):
    """Where an activity's spread comes from."""

    OWN = 0
    LEARNT = 1
    DEFAULT = 2


class Spread(NamedTuple):
    source: Source
    finished: int
    """How many finished activities there were to learn from."""
    size_bounds: Ints
    """The estimates, ascending, at which the second and each later class of sizes begins."""
    ratios: Floats
    """For each class of sizes, a row of `LEVELS` ratios."""
    project_deviation: float
    """The standard deviation of the logarithm of a project's factor."""
    median_factor: float


def default_spread(finished: int) -> Spread:
    """Lognormal, with the estimate as its median."""
    whole_deviation = np.log(DEFAULT_MISS) / Z_90
    own_deviation = np.sqrt(whole_deviation**2 - DEFAULT_PROJECT_DEVIATION**2)
    return Spread(
        source=Source.DEFAULT,
        finished=finished,
        size_bounds=np.empty(0, np.int64),
        ratios=np.exp(own_deviation * normal_levels())[np.newaxis],
        project_deviation=DEFAULT_PROJECT_DEVIATION,
        median_factor=1.0,
    )


def size_class(size_bounds: Ints, estimate: Ints) -> Ints:
    """The row of `Spread.ratios` for each of these estimates."""
    return np.searchsorted(size_bounds, estimate, side="right")


def level_shares() -> Floats:
    """For each level, the share of a distribution that lies below it."""
    shares: Floats = (np.arange(LEVELS) + 0.5) / LEVELS
    return shares


@cache
def normal_levels() -> Floats:
    """The standard normal distribution."""
    return np.array(list(map(NormalDist().inv_cdf, level_shares().tolist())))
