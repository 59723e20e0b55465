"""Runs statements for many nodes at once, in transactions of a size that the server can take.

A node is named by its handle, which is its internal id in Neo4j.
"""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

import numpy as np
from neo4j import Record

from ppneo import settings
from ppneo.arrays import Ints, distinct
from ppneo.store.database import Database, Result, Run
from ppneo.store.errors import TooLargeError
from ppneo.threads import ahead

NO_HANDLES: Ints = np.empty(0, np.int64)
BATCH_SECONDS = 300


def in_batches(
    count: int,
    work: Callable[[slice], Result],
    cut: Callable[[int, int], int] = lambda _, stop: stop,
    most: int | None = None,
) -> Iterator[Result]:
    """Work through `count` items a slice at a time, with smaller slices after one that was too large.

    `cut` is given the start and the stop of a slice, and may answer with an earlier stop that is a better place.
    """
    start, size = 0, most or settings.batch_size()
    while start < count:
        stop = count if start + size >= count else cut(start, start + size)
        try:
            result = work(slice(start, stop))
        except TooLargeError:
            if stop - start == 1:
                raise
            size = (stop - start) // 2
        else:
            yield result
            start = stop


def handles(run: Run, name: str, **parameters: Any) -> Ints:
    """The nodes that a statement finds, in ascending order."""
    return distinct(run(name, **parameters)[0]["handles"])


def records(run: Run, name: str, nodes: Ints, **parameters: Any) -> Iterator[Record]:
    """What a statement returns for these nodes. The next batch is read meanwhile, so `run` is in use until the last."""
    batches = in_batches(len(nodes), lambda part: run(name, handles=nodes[part].tolist(), **parameters))
    is_several = len(nodes) > settings.batch_size()
    return chain.from_iterable(ahead(batches) if is_several else batches)


def neighbours(run: Run, name: str, nodes: Ints) -> Ints:
    """The nodes that a statement finds from these, in any order and perhaps more than once."""
    found = [np.array(batch["handles"], np.int64) for batch in records(run, name, nodes)]
    return np.concatenate([NO_HANDLES, *found])


def write_each(database: Database, name: str, nodes: Ints) -> None:
    """Run a statement that changes nodes for all of these, in a transaction for each batch."""

    def write(part: slice) -> None:
        database.write(lambda run: run(name, handles=nodes[part].tolist()), seconds=BATCH_SECONDS)

    list(in_batches(len(nodes), write))
