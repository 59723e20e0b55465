"""Measures a task on the ranks that run it. Each rank imports this file, so it is kept apart from the benchmark."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from ppneo.ranks.launched import launch
from ppneo.ranks.world import MpiWorld

Task = Callable[[MpiWorld, Any], object]


class Cost(NamedTuple):
    seconds: float
    supersteps: int
    bytes_sent: int


def measure(task: Task, inputs: Iterable[Any], runs: int = 1) -> Cost:
    """The quickest of some runs on a rank for each input, from the moment that every rank has its input."""
    inputs = list(inputs)
    with launch(len(inputs)) as team:
        return min(_of_whole_team(team.run(partial(_cost_on_this_rank, task), inputs)) for _ in range(runs))


def _of_whole_team(costs_by_rank: list[Cost]) -> Cost:
    return Cost(
        seconds=max(cost.seconds for cost in costs_by_rank),
        supersteps=costs_by_rank[0].supersteps,
        bytes_sent=sum(cost.bytes_sent for cost in costs_by_rank),
    )


def _cost_on_this_rank(task: Task, world: MpiWorld, task_input: Any) -> Cost:
    world.supersteps = world.bytes_sent = 0
    # This serves as a barrier, so that all ranks start their clocks together.
    world.any_rank(True)
    began = time.perf_counter()
    task(world, task_input)
    return Cost(time.perf_counter() - began, world.supersteps, world.bytes_sent)
