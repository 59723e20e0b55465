"""Shares the runs of a forecast among the threads of this process, or among MPI ranks that each use one."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import psutil

from ppneo.arrays import Ints
from ppneo.forecasting.simulation import Model, Outcomes, Simulator
from ppneo.forecasting.tally import Tally
from ppneo.ranks.team import Team
from ppneo.ranks.world import World
from ppneo.threads import outcome

_NODES_IN_A_CALL = 2**15
"""With fewer the time in Python shows, and with more they no longer fit the processor's cache."""
_LEAST_RUNS_IN_A_BATCH = 16
"""A tally is too large for the processor's cache, so it takes several runs in one pass."""
_NODES_IN_A_ROUND, _LEAST_RUNS_IN_A_ROUND = 2**24, 250
"""What a rank schedules before it reports: seconds of work, beside which sending the model and a tally is cheap."""
_BYTES_OF_A_THREAD_BY_NODE = 1000

OnProgress = Callable[[int], None]
"""Is told how many more runs are done."""


class _Share(NamedTuple):
    """The work of one rank."""

    model: Model
    tally: Tally


def threads_that_fit(wanted: int, nodes: int) -> int:
    """As many as memory allows for a network of this size."""
    fitting = psutil.virtual_memory().available // (_BYTES_OF_A_THREAD_BY_NODE * max(nodes, 1))
    return max(min(wanted, int(fitting)), 1)


def fill_on_threads(model: Model, tally: Tally, threads: int, on_progress: OnProgress) -> None:
    """Make the tally's runs. After Ctrl-C or an error, each thread ends with the call that it is in."""
    if not tally.runs:
        return
    nodes = model.net.graph.size
    copies = min(max(_NODES_IN_A_CALL // nodes, 1), _divided_up(len(tally.runs), threads))
    simulator, stopping = Simulator(model, copies), threading.Event()
    # There are as many batches for every thread, so that all end together. Each takes the next that is free.
    batch_size = copies * _divided_up(_LEAST_RUNS_IN_A_BATCH, copies)
    batches = iter(_split(tally.runs, threads * _divided_up(len(tally.runs), threads * batch_size)))

    def make_batches() -> None:
        finish, is_critical = np.empty((batch_size, nodes), np.int64), np.empty((batch_size, nodes), np.bool_)
        for runs in batches:
            for first in range(0, len(runs), copies):
                if stopping.is_set():
                    return
                rows = slice(first, min(first + copies, len(runs)))
                finish[rows], is_critical[rows] = simulator.run(runs[rows])
            tally.add(runs, Outcomes(finish[: len(runs)], is_critical[: len(runs)]))
            on_progress(len(runs))

    with ThreadPoolExecutor(threads) as pool:
        try:
            for started in [pool.submit(make_batches) for _ in range(min(threads, len(tally.runs)))]:
                outcome(started)
        finally:
            stopping.set()


def fill_on_ranks(model: Model, tally: Tally, team: Team, on_progress: OnProgress) -> None:
    """Make the tally's runs, in rounds after each of which the ranks report."""
    runs_of_a_rank = max(_NODES_IN_A_ROUND // model.net.graph.size, _LEAST_RUNS_IN_A_ROUND)
    for runs in _split(tally.runs, _divided_up(len(tally.runs), team.size * runs_of_a_rank)):
        shares = (_Share(model, tally.part(some)) for some in _split(runs, team.size))
        for part in team.run(_fill_share, shares):
            tally.merge(part)
        on_progress(len(runs))


def sort_rows(table: Ints, threads: int) -> None:
    """Sort each row in place."""
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(np.ndarray.sort, np.array_split(table, threads)))


def _fill_share(_: World, share: _Share) -> Tally:
    fill_on_threads(share.model, share.tally, threads=1, on_progress=lambda _: None)
    return share.tally


def _split(runs: range, parts: int) -> list[range]:
    """In parts whose lengths differ by one at most."""
    bounds = [len(runs) * part // max(parts, 1) for part in range(parts + 1)]
    return [runs[start:stop] for start, stop in pairwise(bounds)]


def _divided_up(count: int, divisor: int) -> int:
    return -(-count // divisor)
