"""Measures a task on the ranks that run it. Apart from the benchmark, as each rank imports this."""

import time
from functools import partial
from typing import NamedTuple

from ppneo.ranks.launched import launch


class Cost(NamedTuple):
    seconds: float
    supersteps: int
    bytes_sent: int


def measure(task, inputs, repeats=1):
    """The cheapest of some runs, from the moment that every rank has its input."""
    inputs = list(inputs)
    with launch(len(inputs)) as team:
        runs = [team.run(partial(_measured, task), inputs) for _ in range(repeats)]
    return min(
        Cost(max(rank.seconds for rank in run), run[0].supersteps, sum(rank.bytes_sent for rank in run)) for run in runs
    )


def _measured(task, world, share):
    world.supersteps = world.bytes_sent = 0
    world.anyone(True)
    began = time.perf_counter()
    task(world, share)
    return Cost(time.perf_counter() - began, world.supersteps, world.bytes_sent)
