"""What the commands that read or write a plan file share."""

import argparse
import logging
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ppneo.cli.command import Arguments, answer
from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from ppneo.plan.draft import Draft

log = logging.getLogger(__name__)


def add_reading(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    """Add the file and the flags that say how to read it."""
    formats = "a plan: JSON, MS Project, CSV, XLSX, Primavera, ..."
    parser.add_argument("file", type=Path, nargs="?" if optional else None, metavar="FILE", help=formats)
    parser.add_argument("--prefix", metavar="P", help="ids become P:ID (the file's stem; none for JSON)")
    parser.add_argument("--ignore-roles", action="store_true", help="leave resources out, and keep durations")
    parser.add_argument("--date-order", choices=("dmy", "mdy", "ymd"), help="how a sheet means 01/02/27")
    parser.add_argument("--encoding", metavar="NAME", help="of a CSV or JSON file that is not Unicode, such as cp1250")
    parser.add_argument("--columns", metavar="PAIRS", help="what a sheet's titles mean: 'Aufgabe=Name,Tage=Duration'")
    parser.add_argument("--hours-per-day", type=float, metavar="H", help="how long a sheet's working day is (8)")
    parser.add_argument("--default-hours", type=float, metavar="H", help="the length of the tasks that have none")


def reading_options(arguments: Arguments) -> dict[str, Any]:
    """Those flags, as the keywords of `ReadOptions`."""
    names = ("prefix", "ignore_roles", "date_order", "encoding", "columns", "hours_per_day", "default_hours")
    return {name: getattr(arguments, name) for name in names}


def refuse_reading_without_file(arguments: Arguments) -> None:
    """For a command whose file is optional."""
    if not arguments.file and any(reading_options(arguments).values()):
        raise PpneoError("--prefix and the other flags that say how to read are for a FILE; name one.")


def plan_problems(draft: "Draft") -> list[str]:
    """The problems that show without scheduling the plan, such as bad values and cycles."""
    from ppneo import settings
    from ppneo.plan.validation import validate
    from ppneo.scheduling.problems import static_problems

    return list(static_problems(validate(draft, settings.zone())).values())


def tell(notes: list[str]) -> None:
    """Print notes on standard error."""
    for note in notes:
        log.warning("%s", note)


def summarise(arguments: Arguments, draft: "Draft", sentence: str, **more: object) -> None:
    """Answer with the plan's size, which takes the place of `{}` in the sentence. `more` goes into the JSON."""
    from ppneo.plan.model import JOB, Kind
    from ppneo.sync.report import count

    jobs, roles = int(draft.having(JOB).sum()), int(draft.having(Kind.ROLE).sum())
    size = f"{count(jobs, 'job')} and {count(roles, 'role')}"
    answer(arguments, {"jobs": jobs, "roles": roles, **more}, sentence.format(size))
