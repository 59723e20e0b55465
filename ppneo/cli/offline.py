"""`ppneo schedule`."""

from ppneo.cli.command import Arguments, Commands, add_command, add_now, answer, complain
from ppneo.cli.memory import collect_seldom
from ppneo.cli.plan_files import add_reading, reading_options, tell
from ppneo.threads import progress


def register(commands: Commands) -> None:
    parser = add_command(commands, "schedule", schedule)
    add_reading(parser)
    add_now(parser)


@progress("Scheduling the file")
def schedule(arguments: Arguments) -> int:
    """Schedule a plan file and print the results, with no database."""
    collect_seldom()
    from ppneo.formats.json_output import schedule_rows
    from ppneo.formats.reading import ReadOptions, read_file
    from ppneo.plan.validation import validate
    from ppneo.reports.outline import outline, placed
    from ppneo.reports.overview import by_start, job_table
    from ppneo.scheduling import engine
    from ppneo.sync.options import Options

    # These are the steps of `ppneo.schedule`, which returns only the rows; the outline needs the plan too.
    options = Options(arguments.now, arguments.preemption)
    file = read_file(arguments.file, ReadOptions(**reading_options(arguments)), options.zone)
    tell(file.findings.notes())
    plan = validate(file.draft, options.zone)
    results = engine.schedule(plan, options.now(), preemption=arguments.preemption, zone=options.zone)
    rows = list(schedule_rows(file.draft, plan, results, options.zone))

    jobs = by_start(rows)
    problems = [job["problem"] for job in jobs if job["problem"]]
    text = "" if arguments.json else job_table(outline(placed(rows, file.draft, plan)))
    answer(arguments, {"jobs": jobs, "problems": len(problems)}, text)
    return complain(problems, len(problems))
