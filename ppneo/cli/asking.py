"""`ppneo query`, `chain`, `path` and `why`: questions about the stored schedule."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from ppneo.cli.command import DONE, Arguments, Commands, add_command, answer, complain
from ppneo.errors import PpneoError


def register(commands: Commands) -> None:
    parser = add_command(commands, "query", query)
    parser.add_argument("name", nargs="?", metavar="NAME", help="without one, the queries are listed")
    parser.add_argument(
        "values", nargs="*", metavar="PARAMETER=VALUE", help="a job or a person, by id or by name; or a date"
    )
    parser.add_argument("--csv", action="store_true", help="print the result as CSV")
    for run in (chain, path, why):
        add_command(commands, run.__name__, run).add_argument("job", metavar="JOB", help="its id or its name")


def query(arguments: Arguments) -> int:
    """Run a saved query, such as: query agenda person=installer."""
    from ppneo import settings
    from ppneo.api.opening import open_database
    from ppneo.reports.answers import as_csv, as_table
    from ppneo.reports.overview import lateness
    from ppneo.store.saved_queries import SavedQuery, catalogue

    if arguments.csv and arguments.json:
        raise PpneoError("Choose one of --csv and --json.")
    if arguments.name is None:
        found = catalogue()
    else:
        saved = SavedQuery(arguments.name)
        assignments = (text.partition("=") for text in arguments.values)
        values = {name: value for name, _, value in assignments}
        with open_database() as database:
            found = saved.run(database, settings.zone(), values)
    columns, rows = found
    if "late_hours" in columns and not arguments.csv:
        rows = [{**row, "late_hours": lateness(row["late_hours"])} for row in rows]
    text = as_csv(columns, rows) if arguments.csv else as_table(columns, rows)
    answer(arguments, {"rows": found.rows}, text)
    return DONE


def chain(arguments: Arguments) -> int:
    """List a job's critical chain: the jobs that decide when it finishes."""
    return _print_jobs(arguments, "chain")


def path(arguments: Arguments) -> int:
    """List a job's critical path: what would decide its finish if no role were ever busy."""
    return _print_jobs(arguments, "path")


def why(arguments: Arguments) -> int:
    """Explain why a job finishes when it does, and whom to talk to."""
    from ppneo import settings
    from ppneo.api.opening import open_database
    from ppneo.reports.why import contacts, shares, story, verdict
    from ppneo.store.causes import causes
    from ppneo.store.lookup import find

    with open_database() as database:
        job, explanation = causes(database, settings.zone(), find(database, "job", arguments.job))
    if explanation is None:
        return _without_dates(arguments, job, "sentences")
    parts = shares(explanation)
    opening, waits = verdict(explanation.job, parts), list(story(explanation))
    closing = [contacts(explanation.busy)] if explanation.busy else []
    busy = [role._asdict() for role in explanation.busy]
    data = {
        "job": job["id"],
        "finish": job["finish"],
        "hours_from_work": parts.work / timedelta(hours=1),
        "hours_from_days_off": parts.days_off / timedelta(hours=1),
        "hours_from_busy_roles": parts.busy / timedelta(hours=1),
    }
    paragraphs = opening, [f"- {wait}" for wait in waits], closing
    text = "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
    answer(arguments, data | {"talk_to": busy, "sentences": opening + waits + closing}, text)
    return DONE


def _print_jobs(arguments: Arguments, name: str) -> int:
    """Print the saved query of this name for the command's job."""
    from ppneo import settings
    from ppneo.api.opening import open_database
    from ppneo.reports.answers import as_table
    from ppneo.store.facts import facts
    from ppneo.store.lookup import find
    from ppneo.store.saved_queries import SavedQuery

    with open_database() as database:
        id = find(database, "job", arguments.job)
        job = facts(database, settings.zone(), [id])[id]
        found = SavedQuery(name).run(database, settings.zone(), {"job": id})
    if job["finish"] is None:
        return _without_dates(arguments, job, "rows")
    answer(arguments, {"job": id, "rows": found.rows}, as_table(*found))
    return DONE


def _without_dates(arguments: Arguments, job: Mapping[str, Any], list_key: str) -> int:
    """Answer for a job that has no dates. With --json the command's usual list, under `list_key`, is empty."""
    from ppneo.reports.table import cell

    name = f'"{cell(job["name"])}"'
    if job["as_of"] is None:
        raise PpneoError(f"{name} is not scheduled yet; run `ppneo sync`.")
    problems = [cell(job["problem"])] if job["problem"] else []
    text = f"{name} cannot be scheduled." if problems else f"{name} has no dates: at the last sync it was done."
    answer(arguments, {"job": job["id"], "problem": job["problem"], list_key: []}, text)
    return complain(problems, len(problems))
