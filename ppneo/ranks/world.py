"""How a task communicates with the other ranks. Every rank must make the same calls in the same order."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Ints

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

Item = TypeVar("Item")


class World:
    """A world of one rank, which needs no MPI."""

    rank = 0
    size = 1

    def exchange(self, records: NDArray[Any], counts: Ints) -> NDArray[Any]:
        """One superstep: send the first `counts[0]` records to rank 0, and so on. Returns those sent to this rank."""
        return records

    def any_rank(self, flag: bool) -> bool:
        """Whether the flag is true on any rank."""
        return flag

    def trade(self, items: Sequence[Item]) -> list[Item]:
        """Send each rank one item that can be pickled. Returns what each sent to this rank."""
        return list(items)

    def from_all(self, item: Item) -> list[Item]:
        """Every rank's item, by rank."""
        return self.trade([item] * self.size)


class MpiWorld(World):
    """A world of MPI ranks. It counts its supersteps and the bytes that it sends, for the benchmarks."""

    def __init__(self, communicator: "Intracomm") -> None:
        self._communicator = communicator
        self.rank = communicator.Get_rank()
        self.size = communicator.Get_size()
        self.supersteps = 0
        self.bytes_sent = 0

    def exchange(self, records: NDArray[Any], counts: Ints) -> NDArray[Any]:
        # The ranks first tell each other how much is coming, so that each can make room for it.
        outgoing_bytes = counts * records.itemsize
        incoming_bytes = np.empty_like(counts)
        self._communicator.Alltoall(outgoing_bytes, incoming_bytes)

        sent = records.view(np.uint8)
        received = np.empty(incoming_bytes.sum(), np.uint8)
        self._communicator.Alltoallv((sent, outgoing_bytes.tolist()), (received, incoming_bytes.tolist()))
        self.supersteps += 1
        self.bytes_sent += records.nbytes
        return received.view(records.dtype)

    def any_rank(self, flag: bool) -> bool:
        flags_set = np.zeros(1, np.int64)
        self._communicator.Allreduce(np.array([flag], np.int64), flags_set)
        return bool(flags_set[0])

    def trade(self, items: Sequence[Item]) -> list[Item]:
        return self._communicator.alltoall(items)
