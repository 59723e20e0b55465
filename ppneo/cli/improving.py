"""`ppneo improve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ppneo.cli.command import DONE, Arguments, Commands, above_zero, add_command, add_now, answer, complain, positive
from ppneo.cli.plan_files import add_reading, reading_options, refuse_reading_without_file
from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from ppneo.api.improving import FileOrder
    from ppneo.sync.options import Options


def register(commands: Commands) -> None:
    parser = add_command(commands, "improve", improve)
    add_reading(parser, optional=True)
    add_now(parser)
    effort = parser.add_mutually_exclusive_group()
    effort.add_argument("--seconds", type=above_zero, metavar="S", help="how long to search (5)")
    effort.add_argument("--iterations", type=positive, metavar="N", help="or how many steps, for a result that repeats")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="for the search's random choices (0)")
    parser.add_argument("--only", metavar="JOB", help="just this job's component")
    parser.add_argument("--out", type=Path, metavar="PLAN.json", help="write the plan with its new order")
    change = parser.add_mutually_exclusive_group()
    change.add_argument("--apply", action="store_true", help="store the new order in the graph")
    change.add_argument("--clear", action="store_true", help="remove the turns, and so go back to the usual order")


def improve(arguments: Arguments) -> int:
    """Search for an order of work that is less late and ends sooner, in the stored plan or a file."""
    from ppneo.sync.options import Options

    _refuse_contradictions(arguments)
    options = Options(arguments.now, arguments.preemption, arguments.let_finish)
    return _clear(arguments, options) if arguments.clear else _search(arguments, options)


def _refuse_contradictions(arguments: Arguments) -> None:
    if arguments.file and arguments.apply:
        raise PpneoError("--apply is for the stored plan; for a file, use --out PLAN.json.")
    refuse_reading_without_file(arguments)
    if arguments.clear and bool(arguments.file) != bool(arguments.out):
        raise PpneoError("--clear takes both a FILE and --out PLAN.json, or for the stored plan neither.")


def _search(arguments: Arguments, options: "Options") -> int:
    from ppneo.api.improving import json_path
    from ppneo.improving.finder import Effort
    from ppneo.reports.improvement import improvement_text

    effort, out = Effort(arguments.seconds, arguments.iterations, arguments.seed), json_path(arguments.out)
    if arguments.file:
        data = _file_order(arguments, options).improve(effort, out)
    else:
        from ppneo.api.opening import open_database
        from ppneo.sync.stored_order import improve_graph

        with open_database() as database:
            data = improve_graph(database, options, effort, only=arguments.only, apply=arguments.apply, out=out)
    answer(arguments, data, f"{improvement_text(data)}{_what_next(arguments, data)}")
    return complain(data["messages"], data["problems"])


def _what_next(arguments: Arguments, data: dict[str, Any]) -> str:
    if data["applied"]:
        return "\nThe turns are stored. The service or the next sync, with the same flags, gives these dates."
    if arguments.out:
        return f"\nThe plan is in {arguments.out}."
    keeps_it = "--out PLAN.json" if arguments.file else "--apply"
    return f"\nNothing was changed; add {keeps_it} to keep such an order." if data["improved_components"] else ""


def _clear(arguments: Arguments, options: "Options") -> int:
    from ppneo.api.improving import json_path
    from ppneo.sync.report import count

    if out := json_path(arguments.out):
        cleared = _file_order(arguments, options).clear(out)
    else:
        from ppneo.api.online import connect

        with connect() as connection:
            cleared = connection.improve(clear=True, only=arguments.only)["cleared"]
    answer(arguments, {"cleared": cleared}, f"Removed {count(cleared, 'turn')}.")
    return DONE


def _file_order(arguments: Arguments, options: "Options") -> "FileOrder":
    from ppneo.api.improving import FileOrder
    from ppneo.formats.reading import ReadOptions

    return FileOrder.read(arguments.file, ReadOptions(**reading_options(arguments)), options, arguments.only)
