"""Tasks for ranks, which must be able to import them."""

import os
import signal

import numpy as np


def greet(world, greeting):
    sent = np.full(world.size, greeting + world.rank)
    return world.exchange(sent, np.ones(world.size, np.int64)).tolist()


def process_id(world, _):
    return os.getpid()


def fail_on_rank_one(world, how):
    if world.rank == 1:
        if how == "raise":
            raise MemoryError("too much")
        if how == "exit":
            os._exit(0)
        os.kill(os.getpid(), signal.SIGKILL)
    return world.anyone(True)


def never_end(world, _):
    while world.anyone(True):
        pass
