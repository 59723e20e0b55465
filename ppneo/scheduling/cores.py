"""Two independent passes on two cores. Compiled loops let go of the interpreter's lock."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

WORTH_A_THREAD = 20_000

One = TypeVar("One")
Other = TypeVar("Other")


def side_by_side(nodes: int, one: Callable[[], One], other: Callable[[], Other]) -> tuple[One, Other]:
    if nodes < WORTH_A_THREAD:
        return one(), other()
    with ThreadPoolExecutor(1) as second_core:
        started = second_core.submit(other)
        return one(), started.result()
