"""The ranks as their caller sees them: it hands each an input, and gets their results."""

from collections.abc import Callable, Iterable
from threading import Event
from typing import Any, NamedTuple, Protocol, TypeVar

from ppneo.errors import PpneoError
from ppneo.ranks.world import World

Input = TypeVar("Input")
Result = TypeVar("Result")


class StoppedError(PpneoError):
    """The caller set its stop event."""


class Team(Protocol):
    """Ranks that are ready to run tasks."""

    size: int

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        """Run a module-level function on all ranks at once, with an input each. The results are by rank."""


class SingleRank:
    """The calling thread as the only rank."""

    size = 1

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        return [task(World(), task_input) for task_input in inputs]


class Assignment(NamedTuple):
    """What a team sends to one rank. It is pickled, so the rank must be able to import the task."""

    task: Callable[[World, Any], Any]
    task_input: Any

    def run(self, world: World) -> Any:
        return self.task(world, self.task_input)


def raise_if_stopped(stop: Event | None) -> None:
    """Long work calls this between its steps, so that a service can shut down."""
    if stop is not None and stop.is_set():
        raise StoppedError("Stopped on request.")
