"""The ranks of the user's own `mpiexec`. Rank 0 runs the command, and the others take tasks from it."""

import logging
from collections.abc import Callable, Iterable
from typing import Any

from ppneo.errors import PpneoError
from ppneo.ranks.installed import WRONG_MPI, load_mpi
from ppneo.ranks.launcher import announced_sizes, has_ranks_to_join
from ppneo.ranks.team import Input, Result, Team
from ppneo.ranks.world import MpiWorld, World

_ABORTED = 2


def lead(ranks: int | None, command: Callable[[int | Team], None]) -> None:
    """Run the command once: with the team that `mpiexec` started, if any, or else with a number of ranks."""
    if not has_ranks_to_join():
        return command(ranks or 1)
    team = _Joined()
    if team.world.rank > 0:
        return team.follow()
    try:
        if ranks not in (None, team.size):
            raise PpneoError(f"mpiexec started {team.size} ranks, but --ranks is {ranks}. Leave --ranks out.")
        command(team)
    finally:
        team.dismiss()


class _Joined:
    def __init__(self) -> None:
        communicator = load_mpi()
        from mpi4py.util import pkl5

        self.world = MpiWorld(communicator)
        self.size = self.world.size
        if any(size != self.size for size in announced_sizes()):
            raise PpneoError(WRONG_MPI)
        self._orders = pkl5.Intracomm(communicator)  # Sends arrays as buffers, and past 2 GB.

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        return self._obey([(task, each) for each in inputs]) or []

    def follow(self) -> None:
        while self._obey(None) is not None:
            pass

    def dismiss(self) -> None:
        self._obey([None] * self.size)

    def _obey(self, orders: list[Any] | None) -> list[Any] | None:
        try:
            order = self._orders.scatter(orders)
            return None if order is None else self._orders.gather(order[0](self.world, order[1])) or []
        except BaseException as error:
            logging.getLogger(__name__).error("ppneo: rank %d failed with %r", self.world.rank, error)
            self._orders.Abort(_ABORTED)
