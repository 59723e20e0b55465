"""`ppneo schedule`: schedules a plan file with no database."""

from ppneo.cli.command import Arguments, Commands, add_command, add_now, answer, complain, mention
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
    from ppneo.api.offline import schedule_file
    from ppneo.formats.reading import ReadOptions
    from ppneo.reports.attention import attention
    from ppneo.reports.outline import as_outline_jobs, outline
    from ppneo.reports.overview import by_start, job_table
    from ppneo.sync.options import Options

    options = Options(arguments.now, arguments.preemption, arguments.let_finish)
    draft, analysis, results, rows = schedule_file(arguments.file, ReadOptions(**reading_options(arguments)), options)
    jobs = by_start(rows)
    problems = [job["problem"] for job in jobs if job["problem"]]
    text = "" if arguments.json else job_table(outline(as_outline_jobs(rows, draft, analysis.plan)))
    needs_attention = attention(draft, analysis.plan, results, analysis.net.now, options.zone)
    answer(arguments, {"jobs": jobs, "problems": len(problems), "attention": needs_attention}, text)
    mention(needs_attention)
    return complain(problems, len(problems))
