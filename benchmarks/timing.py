"""Times a piece of work."""

import time
from collections.abc import Callable


def best_seconds(work: Callable[[], object], runs: int, clock: Callable[[], float] = time.perf_counter) -> float:
    """The shortest of some runs. Other load on the machine only ever adds time, so that is the steadiest figure."""

    def one_run() -> float:
        began = clock()
        work()
        return clock() - began

    return min(one_run() for _ in range(runs))
