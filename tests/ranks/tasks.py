"""Tasks for ranks, which must be able to import them."""

import os
import signal

import numpy as np


def shared_memory_files(process):
    """The paths of the shared memory that the process uses, whether or not they are still there."""
    return [each.path.removesuffix(" (deleted)") for each in process.memory_maps() if each.path.startswith("/dev/shm/")]


def send_to_all(world, number):
    """Send the number plus this rank's to every rank, and return what came from each."""
    sent = np.full(world.size, number + world.rank)
    return world.exchange(sent, np.ones(world.size, np.int64)).tolist()


def process_id(world, _):
    return os.getpid()


def fail_on_rank_one(world, how):
    """Rank 1 raises, exits or is killed, while the others wait for it."""
    if world.rank == 1:
        if how == "raise":
            raise MemoryError("too much")
        if how == "exit":
            os._exit(0)
        os.kill(os.getpid(), signal.SIGKILL)
    return world.any_rank(True)


def never_end(world, _):
    while world.any_rank(True):
        pass
