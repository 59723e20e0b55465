"""The stored graph as the partitioner sees it, and its parts written back."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ppneo.arrays import Ints, find
from ppneo.plan.model import Link
from ppneo.store.database import Run, in_batches
from ppneo.store.errors import BlockedError, ConflictError
from ppneo.store.plans import handles, records

# Small, so that a schedule never waits long for these locks.
_NODES_AT_ONCE = 1000

Write = Callable[[Callable[[Run], object]], object]


@dataclass(frozen=True)
class StoredGraph:
    """Nodes by ascending handle, with -1 for no part or mate. Links are between rows."""

    handle: Ints
    part: Ints
    mate: Ints
    link: Ints
    source: Ints
    target: Ints


def read_graph(run: Run) -> StoredGraph:
    asked = handles(run, "partition/read_handles")
    batches = [np.array(batch, np.int64) for batch in records(run, "partition/read_nodes", asked)]
    handle, part, mate = np.concatenate([np.empty((3, 0), np.int64), *batches], axis=1)
    groups = [
        np.array([np.full(len(sources), Link[link]), find(handle, np.array(sources)), find(handle, np.array(targets))])
        for link, sources, targets in records(run, "partition/read_links", handle)
    ]
    links = np.concatenate([np.empty((3, 0), np.int64), *groups], axis=1)
    return StoredGraph(handle, part, mate, *links[:, (links >= 0).all(axis=0)])


def write_parts(write: Write, graph: StoredGraph, part: Ints, mate: Ints) -> int:
    """Write what differs, and return how many nodes somebody's locks kept from it."""
    rows = np.column_stack([graph.handle, part, mate])[(part != graph.part) | (mate != graph.mate)]

    def write_some(some: Ints, batch: slice) -> None:
        write(lambda run: run("partition/write_parts", rows=some[batch].tolist()))

    stalled, waiting = 0, np.split(rows, range(_NODES_AT_ONCE, len(rows), _NODES_AT_ONCE))[::-1]
    while waiting:
        some = waiting.pop()
        try:
            list(in_batches(len(some), partial(write_some, some)))
        except (BlockedError, ConflictError):
            waiting += np.array_split(some, 2) if len(some) > 1 else []
            stalled += len(some) == 1
    return stalled
