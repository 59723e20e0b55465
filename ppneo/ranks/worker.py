"""The program of a launched rank: run each task that the caller sends, until it hangs up."""

import os
import sys
from multiprocessing.connection import Client, Connection

from ppneo.errors import PpneoError
from ppneo.ranks.installed import load_mpi
from ppneo.ranks.world import MpiWorld


def serve(caller: Connection) -> None:
    world = MpiWorld(load_mpi())
    caller.send(world.rank)
    while True:
        try:
            task, each = caller.recv()
        except EOFError:
            return
        caller.send(task(world, each))


def main() -> None:
    with Client(sys.argv[1], "AF_UNIX") as caller:
        try:
            serve(caller)
        except Exception as error:
            known = isinstance(error, PpneoError)
            caller.send(PpneoError(str(error) if known else f"A rank failed with {error!r}"))
            raise


if __name__ == "__main__":
    try:
        main()
    except Exception:
        os._exit(1)  # An ordinary exit waits in MPI_Finalize for ranks that are waiting for this one.
