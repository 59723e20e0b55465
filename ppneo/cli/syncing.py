"""`ppneo init`, `sync` and `serve`: the commands that write the schedule and what it needs."""

import logging
import signal
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING

from ppneo.cli.command import (
    DONE,
    Arguments,
    Commands,
    above_zero,
    add_command,
    add_now,
    answer,
    complain,
    mention,
    port,
    positive,
)
from ppneo.cli.memory import collect_seldom, return_large_arrays, share_one_heap

if TYPE_CHECKING:
    from ppneo.ranks.team import Team

STABLE_HOURS = 24.0

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    scope = add_command(commands, "init", init).add_mutually_exclusive_group()
    scope.add_argument("--only-label", metavar="LABEL", help="from now on, only nodes with this label are the plan's")
    scope.add_argument("--any-label", action="store_true", help="undo --only-label")

    parser = add_command(commands, "sync", sync)
    add_now(parser)
    parser.add_argument("--full", action="store_true", help="also reschedule components that look unchanged")
    parser.add_argument("--only", metavar="JOB_OR_ROLE", help="only the component of the job or role with this id")
    parser.add_argument("--adopt", action="store_true", help="overwrite results that ppneo did not write, too")
    parser.add_argument("--ranks", type=positive, metavar="N", help="share the components among this many MPI ranks")

    parser = add_command(commands, "serve", serve)
    add_now(parser)
    parser.add_argument(
        "--every", type=above_zero, default=0.2, metavar="SECONDS", help="look for edits this often (0.2)"
    )
    parser.add_argument(
        "--stable",
        type=above_zero,
        nargs="?",
        const=STABLE_HOURS,
        metavar="HOURS",
        help=f"move only the edited role, until the schedule is this many hours wrong ({STABLE_HOURS:g})",
    )
    parser.add_argument(
        "--warm",
        type=positive,
        default=1_500_000,
        metavar="N",
        help="jobs and roles to keep in memory (1500000)",
    )
    parser.add_argument("--partition-every", type=above_zero, metavar="SECONDS", help="also partition, this often")
    parser.add_argument("--parts", type=positive, metavar="K", help="into this many parts")
    parser.add_argument("--ranks", type=positive, default=1, metavar="N", help="on this many MPI ranks (1)")
    parser.add_argument("--baseline-every", type=above_zero, metavar="DAYS", help="also save a baseline, this often")
    parser.add_argument(
        "--keep-baselines", type=positive, default=4, metavar="N", help="and keep this many of them (4)"
    )
    parser.add_argument("--forecast-every", type=above_zero, metavar="SECONDS", help="also forecast, this often")
    parser.add_argument("--improve-every", type=above_zero, metavar="SECONDS", help="also improve, this often")
    parser.add_argument(
        "--improve-gain", type=above_zero, default=24, metavar="HOURS", help="where that gains more than this (24)"
    )
    parser.add_argument("--metrics-port", type=port, metavar="N", help="serve /healthz and /metrics on this port")
    parser.add_argument("--metrics-host", default="127.0.0.1", metavar="HOST", help="and on this address (127.0.0.1)")


def init(arguments: Arguments) -> int:
    """Create the indexes and constraints, and say which. Safe to repeat; sync does it too."""
    from ppneo.api.opening import open_database
    from ppneo.store.graph_format import FORMAT
    from ppneo.store.ownership import count_unlabelled
    from ppneo.store.schema import Keep, initialise
    from ppneo.store.survey import survey
    from ppneo.sync.report import count

    keeps_label = arguments.only_label is None and not arguments.any_label
    with open_database() as database:
        set_up = initialise(database, only_label=Keep.AS_STORED if keeps_label else arguments.only_label)
        found = survey(database.read)
        if set_up.only_label and (unlabelled := count_unlabelled(database.read)):
            log.warning(
                "The label is missing on %s that ppneo made or scheduled; add it to those that are the plan's.",
                count(unlabelled, "node"),
            )
    messages = found.left_alone.complaints() + found.id_complaints()
    lines = [*(f"Dropped the {index}." for index in set_up.dropped), *(f"Added the {index}." for index in set_up.added)]
    if set_up.only_label:
        lines.append(f"Only nodes with the label {set_up.only_label} are the plan's.")
    lines.append("Ready, but for the nodes named below." if messages else "Ready.")
    problems = found.left_alone.count + len(found.id_complaints())
    data = {
        "format": FORMAT,
        "problems": problems,
        "messages": messages,
        "only_label": set_up.only_label,
        "added": list(map(str, set_up.added)),
        "dropped": list(map(str, set_up.dropped)),
    }
    answer(arguments, data, "\n".join(lines))
    return complain(messages, problems)


def sync(arguments: Arguments) -> int:
    """Schedule the stored plan, and write the results that differ."""
    from ppneo.ranks.joined import run_as_leader

    collect_seldom()
    return_large_arrays()
    return run_as_leader(arguments.ranks, partial(_sync, arguments)) or DONE


def _sync(arguments: Arguments, ranks: "int | Team") -> int:
    from ppneo.api.opening import open_database
    from ppneo.sync import once
    from ppneo.sync.options import Options

    options = Options(arguments.now, arguments.preemption, arguments.let_finish)
    with open_database() as database:
        report = once.sync(
            database, options, full=arguments.full, only=arguments.only, adopt=arguments.adopt, ranks=ranks
        )
    answer(arguments, vars(report), f"{report}.")
    mention(report.clashes)
    return complain(report.messages, report.problems)


def serve(arguments: Arguments) -> int:
    """Keep the stored schedule right while people edit, until stopped."""
    from ppneo.api.opening import open_database
    from ppneo.sync.options import Options
    from ppneo.sync.service import Service, Tuning

    share_one_heap()
    options = Options(arguments.now, arguments.preemption, arguments.let_finish)
    tuning = Tuning(
        every=arguments.every,
        warm_nodes=arguments.warm,
        stable_hours=arguments.stable,
        partition_every=arguments.partition_every,
        parts=arguments.parts,
        ranks=arguments.ranks,
        baseline_days=arguments.baseline_every,
        keep_baselines=arguments.keep_baselines,
        forecast_every=arguments.forecast_every,
        improve_every=arguments.improve_every,
        improve_gain_hours=arguments.improve_gain,
    )
    for handler in logging.getLogger("ppneo").handlers:
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    with open_database() as database, ExitStack() as stack:
        service = Service(database, options, tuning)
        for number in (signal.SIGTERM, signal.SIGINT):
            earlier_handler = signal.signal(number, lambda *_: service.stopping.set())
            stack.callback(signal.signal, number, earlier_handler)
        if arguments.metrics_port:
            stack.enter_context(service.monitor.listening(arguments.metrics_host, arguments.metrics_port))
        service.run()
    return DONE
