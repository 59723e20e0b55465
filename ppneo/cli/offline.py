"""`ppneo schedule`: schedules a plan file with no database."""

from ppneo.cli.command import Arguments, Commands, add_command, add_now, complain, mention
from ppneo.cli.memory import collect_seldom
from ppneo.cli.plan_files import add_reading, reading_options
from ppneo.terminal import print_data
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
    from ppneo.formats.schedule_json import problems_in_order, schedule_json
    from ppneo.reports.attention import attention
    from ppneo.reports.outline import as_outline_jobs, outline
    from ppneo.reports.overview import job_table
    from ppneo.sync.options import Options

    options = Options(arguments.now, arguments.preemption, arguments.let_finish)
    scheduled = schedule_file(arguments.file, ReadOptions(**reading_options(arguments)), options)
    draft, plan, results = scheduled.draft, scheduled.analysis.plan, scheduled.schedule
    needs_attention = attention(draft, plan, results, scheduled.analysis.net.now, options.zone)
    if arguments.json:
        for piece in schedule_json(draft, plan, results, options.zone, needs_attention):
            print_data(piece, end="")
    else:
        print(job_table(outline(as_outline_jobs(scheduled.rows(), draft, plan))))
    mention(needs_attention)
    problems = problems_in_order(results)
    return complain(problems, len(problems))
