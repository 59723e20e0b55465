"""The program of a launched rank: it runs each task that the caller sends, until the caller disconnects.

`launched.py` starts it, with the path of the caller's socket as the only argument.
"""

import gc
import os
import sys
from multiprocessing.connection import Client, Connection

from ppneo.errors import PpneoError
from ppneo.ranks.installed import load_mpi
from ppneo.ranks.world import MpiWorld


def serve(caller: Connection) -> None:
    """Tell the caller which rank this is, and then answer each assignment with its result."""
    world = MpiWorld(load_mpi())
    caller.send(world.rank)
    while True:
        try:
            assignment = caller.recv()
        except EOFError:
            return
        caller.send(assignment.run(world))


def main() -> None:
    with Client(sys.argv[1], "AF_UNIX") as caller:
        try:
            serve(caller)
        except Exception as error:
            message = str(error) if isinstance(error, PpneoError) else f"A rank failed with {error!r}"
            caller.send(PpneoError(message))
            raise
    # The caller waits for this process to end. Collecting numba's objects on the way out would take half a second.
    gc.freeze()


if __name__ == "__main__":
    try:
        main()
    except Exception:
        # An ordinary exit would wait in MPI_Finalize for ranks that are themselves waiting for this one.
        os._exit(1)
