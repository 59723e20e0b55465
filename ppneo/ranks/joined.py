"""The team of the user's own `mpiexec`, which starts the same command on every rank.

Rank 0 is the leader, and the only one that runs the command. The others wait for its tasks.
"""

import logging
from collections.abc import Callable, Iterable
from typing import Any

from ppneo.errors import PpneoError
from ppneo.ranks.installed import WRONG_MPI, load_mpi
from ppneo.ranks.launcher import announced_sizes, has_ranks_to_join
from ppneo.ranks.team import Assignment, Input, Result, Team
from ppneo.ranks.world import MpiWorld, World

_ABORT_EXIT_CODE = 2


def run_as_leader(ranks: int | None, command: Callable[[int | Team], Result]) -> Result | None:
    """Run the command once: with the team that `mpiexec` started, if any, or else with a number of ranks.

    Only the leader gets its result.
    """
    if not has_ranks_to_join():
        return command(ranks or 1)
    team = _JoinedTeam()
    if team.world.rank > 0:
        team.follow_leader()
        return None
    try:
        if ranks not in (None, team.size):
            raise PpneoError(f"mpiexec started {team.size} ranks, but --ranks is {ranks}. Leave --ranks out.")
        return command(team)
    finally:
        team.dismiss()


class _JoinedTeam:
    """Every rank makes one. The leader calls `run` and `dismiss`, and does its share of each task too."""

    def __init__(self) -> None:
        communicator = load_mpi()
        from mpi4py.util import pkl5

        self.world = MpiWorld(communicator)
        self.size = self.world.size
        if any(size != self.size for size in announced_sizes()):
            raise PpneoError(WRONG_MPI)
        # Unlike the plain communicator, this one sends arrays without copying them, and also past 2 GB.
        self._communicator = pkl5.Intracomm(communicator)

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        return self._run_round([Assignment(task, task_input) for task_input in inputs]) or []

    def follow_leader(self) -> None:
        """Run the leader's tasks until it dismisses the team."""
        while self._run_round(None) is not None:
            pass

    def dismiss(self) -> None:
        self._run_round([None] * self.size)

    def _run_round(self, assignments: list[Assignment | None] | None) -> list[Any] | None:
        """Hand out the leader's assignments, run this rank's, and gather the results at the leader.

        The other ranks pass None, and get no results. An assignment of None dismisses a rank, and then this returns
        None. An error ends all ranks, since the others would wait for this one for ever.
        """
        try:
            assignment = self._communicator.scatter(assignments)
            if assignment is None:
                return None
            return self._communicator.gather(assignment.run(self.world)) or []
        except BaseException as error:
            logging.getLogger(__name__).error("ppneo: rank %d failed with %r", self.world.rank, error)
            self._communicator.Abort(_ABORT_EXIT_CODE)
