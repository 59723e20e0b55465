"""`ppneo schedule`."""

from ppneo.cli.command import Arguments, Commands, add_command, add_now, answer, complain
from ppneo.cli.memory import collect_seldom
from ppneo.cli.plan_files import add_reading, reading_options
from ppneo.threads import progress


def register(commands: Commands) -> None:
    parser = add_command(commands, "schedule", schedule)
    add_reading(parser)
    add_now(parser)


@progress("Scheduling the file")
def schedule(arguments: Arguments) -> int:
    """Schedule a plan file and print the results, with no database."""
    collect_seldom()
    from ppneo.api import offline
    from ppneo.reports.overview import by_start, job_table

    jobs = by_start(
        offline.schedule(
            arguments.file, now=arguments.now, preemption=arguments.preemption, **reading_options(arguments)
        )
    )
    problems = [job["problem"] for job in jobs if job["problem"]]
    answer(arguments, {"jobs": jobs, "problems": len(problems)}, "" if arguments.json else job_table(jobs))
    return complain(problems, len(problems))
