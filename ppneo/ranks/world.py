"""What a rank can say to the others. Every rank must make the same calls in the same order."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import Ints

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm


class World:
    """A world of one rank, which needs no MPI."""

    rank, size = 0, 1

    def exchange(self, records: NDArray[Any], counts: Ints) -> NDArray[Any]:
        """Send the first `counts[0]` records to rank 0, and so on. Returns those sent to this rank."""
        return records

    def anyone(self, flag: bool) -> bool:
        return flag


class MpiWorld(World):
    def __init__(self, communicator: "Intracomm") -> None:
        self._communicator = communicator
        self.rank, self.size = communicator.Get_rank(), communicator.Get_size()
        self.supersteps = self.bytes_sent = 0

    def exchange(self, records: NDArray[Any], counts: Ints) -> NDArray[Any]:
        sizes, incoming = counts * records.itemsize, np.empty_like(counts)
        self._communicator.Alltoall(sizes, incoming)
        received = np.empty(incoming.sum(), np.uint8)
        self._communicator.Alltoallv((records.view(np.uint8), sizes.tolist()), (received, incoming.tolist()))
        self.supersteps += 1
        self.bytes_sent += records.nbytes
        return received.view(records.dtype)

    def anyone(self, flag: bool) -> bool:
        total = np.zeros(1, np.int64)
        self._communicator.Allreduce(np.array([flag], np.int64), total)
        return bool(total[0])
