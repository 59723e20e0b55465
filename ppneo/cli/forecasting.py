"""`ppneo forecast`. Under `mpiexec` every rank runs the command, and the first reads, writes and prints."""

from typing import TYPE_CHECKING, Any

from ppneo.cli.command import DONE, Arguments, Commands, add_command, add_now, answer, complain, mention, positive
from ppneo.cli.memory import collect_seldom
from ppneo.cli.plan_files import add_reading, reading_options, refuse_reading_without_file
from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from ppneo.ranks.team import Team


def register(commands: Commands) -> None:
    parser = add_command(commands, "forecast", forecast)
    add_reading(parser, optional=True)
    add_now(parser)
    parser.add_argument("--runs", type=positive, default=1000, metavar="N", help="how often to schedule (1000)")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="the same seed gives the same answer (0)")
    parser.add_argument("--write", action="store_true", help="store the results on the jobs")
    against = parser.add_mutually_exclusive_group()
    against.add_argument("--baseline", metavar="NAME", help="measure the buffers' use against this one (the newest)")
    against.add_argument("--no-baseline", dest="baseline", action="store_const", const=False, help="or against none")
    parser.add_argument("--ranks", type=positive, metavar="N", help="MPI ranks, in place of a thread on each core")


def forecast(arguments: Arguments) -> int:
    """Say how sure each finish is, by scheduling the stored plan or a file many times with sampled work."""
    from ppneo.ranks.joined import run_as_leader

    if arguments.file and (arguments.write or arguments.baseline):
        flag = "--write" if arguments.write else "--baseline"
        raise PpneoError(f"{flag} is for the stored plan; import the file first, and then leave it out here.")
    refuse_reading_without_file(arguments)
    collect_seldom()
    return run_as_leader(arguments.ranks, lambda ranks: _print(arguments, _forecast(arguments, ranks))) or DONE


def _forecast(arguments: Arguments, ranks: "int | Team") -> dict[str, Any]:
    from ppneo.forecasting.forecast import Sampling
    from ppneo.sync.options import Options

    options = Options(arguments.now, arguments.preemption, arguments.let_finish)
    sampling = Sampling(arguments.runs, arguments.seed, ranks)
    if arguments.file:
        from ppneo.api.forecasting import forecast_file
        from ppneo.formats.reading import ReadOptions

        return forecast_file(arguments.file, ReadOptions(**reading_options(arguments)), options, sampling)

    from ppneo.api.opening import open_database
    from ppneo.sync.stored_forecast import forecast_graph

    with open_database() as database:
        baseline = True if arguments.baseline is None else arguments.baseline
        return forecast_graph(database, options, sampling, write=arguments.write, baseline=baseline)


def _print(arguments: Arguments, data: dict[str, Any]) -> int:
    from ppneo.reports.forecast import forecast_text

    answer(arguments, data, "" if arguments.json else forecast_text(data))
    mention(data["attention"])
    return complain(data["messages"], data["problems"])
