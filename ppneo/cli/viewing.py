"""`ppneo show`, `status` and `check`, which read the stored schedule and change nothing."""

import logging

from ppneo.cli.command import DONE, PROBLEMS, Arguments, Commands, add_command, answer, mention, positive
from ppneo.threads import progress

ROWS_SHOWN = 200
VIOLATIONS_SHOWN = 50
_NO_LIMIT = 2**30

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    parser = add_command(commands, "show", show)
    parser.add_argument("--limit", type=positive, metavar="N", help=f"the most jobs ({ROWS_SHOWN}; all with --json)")
    add_command(commands, "status", status)
    add_command(commands, "check", check)


def show(arguments: Arguments) -> int:
    """Print the stored schedule as an outline. With --json: problems first, then by start."""
    from ppneo import settings
    from ppneo.api.opening import open_database
    from ppneo.reports.outline import outline, with_problems
    from ppneo.reports.overview import job_table
    from ppneo.store import views
    from ppneo.store.outline import first_jobs, problem_jobs

    default_limit = _NO_LIMIT if arguments.json else ROWS_SHOWN
    most = min(arguments.limit or default_limit, _NO_LIMIT)
    read_jobs = views.jobs if arguments.json else first_jobs
    with open_database() as database:
        # One job more than is shown tells whether the list is cut.
        jobs = read_jobs(database, settings.zone(), most + 1)
        is_cut = len(jobs) > most
        problems = problem_jobs(database, settings.zone(), most) if is_cut and not arguments.json else []
    if arguments.json:
        answer(arguments, {"jobs": jobs[:most]}, "")
    else:
        print(job_table(with_problems(outline(jobs), problems, most)) if jobs else "The database holds no jobs.")
    if is_cut:
        log.info("These are the first %d jobs%s; --limit shows more.", most, ", problems included" if problems else "")
    return DONE


def status(arguments: Arguments) -> int:
    """Say who writes the schedule, when it last did, and what is waiting or wrong."""
    from ppneo import settings
    from ppneo.api.opening import open_database
    from ppneo.reports.overview import status_text
    from ppneo.store import views

    with open_database() as database:
        found = views.status(database, settings.zone())
    answer(arguments, found, status_text(found))
    return PROBLEMS if found["problems"] or found["left_alone"] else DONE


@progress("Checking the schedule")
def check(arguments: Arguments) -> int:
    """Verify the stored schedule against the stored plan. Exit 1 if it does not hold."""
    from ppneo import settings
    from ppneo.api.opening import open_database
    from ppneo.checking import nodes, rules
    from ppneo.store import views

    with open_database() as database:
        rows = views.nodes_as_text(database, nodes.PROPERTIES)
        attention = views.attention(database, settings.zone())
    checked = rules.Check(nodes.link(rows, settings.zone()))
    violations = checked.violations()
    verdict = f"{len(violations):,} violations; `ppneo sync` mends them" if violations else "the schedule holds"
    summary = f"Checked {len(checked.jobs):,} jobs, {checked.problems:,} with a problem: {verdict}."
    data = {"jobs": len(checked.jobs), "problems": checked.problems, "violations": violations, "attention": attention}
    answer(arguments, data, "\n".join([*violations[:VIOLATIONS_SHOWN], summary]))
    mention(attention or [])
    return PROBLEMS if violations else DONE
