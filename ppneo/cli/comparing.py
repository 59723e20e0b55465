"""`ppneo baseline`, `diff`, `whatif` and `advise`: what has changed, and what could."""

from typing import Any

from ppneo.cli.command import DONE, Arguments, Commands, add_command, add_now, answer, positive
from ppneo.threads import progress

ROWS_SHOWN = 30


def register(commands: Commands) -> None:
    about = "Keep the plan and its dates as they are now, to compare with later."
    actions = commands.add_parser("baseline", help=about, description=about).add_subparsers(
        metavar="ACTION", required=True
    )
    add_command(actions, "save", save).add_argument("name", metavar="NAME")
    add_command(actions, "list", list_)
    add_command(actions, "drop", drop).add_argument("name", metavar="NAME")

    of_diff = add_command(commands, "diff", diff)
    of_diff.add_argument("name", nargs="?", metavar="NAME", help="a baseline (the newest)")
    of_whatif = add_command(commands, "whatif", whatif)
    of_whatif.add_argument("edits", nargs="+", metavar="EDIT", help="the words of `ppneo edit`, in quotes")
    for parser in (of_diff, of_whatif):
        parser.add_argument(
            "--limit", type=positive, default=ROWS_SHOWN, metavar="N", help=f"jobs to list ({ROWS_SHOWN})"
        )
    of_advise = add_command(commands, "advise", advise)
    of_advise.add_argument("job", metavar="JOB", help="its id or its name")
    for parser in (of_whatif, of_advise):
        add_now(parser, default="that of the stored schedule")


@progress("Saving the baseline")
def save(arguments: Arguments) -> int:
    """Save a baseline."""
    from ppneo.api.online import connect
    from ppneo.reports.table import cell
    from ppneo.sync.report import count

    with connect() as connection:
        saved = connection.save_baseline(arguments.name)
    answer(arguments, saved, f"Saved {count(saved['jobs'], 'job')}, as of {cell(saved['as_of'])}.")
    return DONE


def list_(arguments: Arguments) -> int:
    """List the baselines, the oldest first."""
    from ppneo.api.online import connect
    from ppneo.reports.answers import as_table

    with connect() as connection:
        rows = connection.baselines()
    answer(arguments, {"baselines": rows}, as_table(["name", "saved_at", "as_of", "jobs"], rows))
    return DONE


@progress("Dropping the baseline")
def drop(arguments: Arguments) -> int:
    """Delete a baseline."""
    from ppneo.api.online import connect

    with connect() as connection:
        connection.drop_baseline(arguments.name)
    answer(arguments, {"name": arguments.name}, "Dropped.")
    return DONE


@progress("Comparing")
def diff(arguments: Arguments) -> int:
    """Say what has moved since a baseline, and why."""
    from ppneo.api.online import connect

    with connect() as connection:
        return _print_diff(arguments, connection.diff(arguments.name))


@progress("Trying the edits")
def whatif(arguments: Arguments) -> int:
    """Say what some edits would move, and change nothing. Such as: whatif 'change_job walls work_hours=60'."""
    from ppneo.api.online import connect

    with connect() as connection:
        return _print_diff(arguments, connection.whatif(*arguments.edits, **_scheduling(arguments)))


def advise(arguments: Arguments) -> int:
    """Try the obvious ways to finish a job sooner, and rank them. It changes nothing."""
    from ppneo.api.online import connect
    from ppneo.reports.changes import advice_text

    with connect() as connection:
        advice = connection.advise(arguments.job, **_scheduling(arguments))
    answer(arguments, advice, advice_text(advice))
    return DONE


def _scheduling(arguments: Arguments) -> dict[str, Any]:
    return {"now": arguments.now, "preemption": arguments.preemption, "let_finish": arguments.let_finish}


def _print_diff(arguments: Arguments, changes: dict[str, Any]) -> int:
    from ppneo.reports.changes import diff_text

    answer(arguments, changes, "" if arguments.json else diff_text(changes, arguments.limit))
    return DONE
