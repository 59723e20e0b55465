"""Reads the top of the stored outline, however large the plan is. `reports/outline.py` lays the rows out."""

from collections import defaultdict
from datetime import tzinfo

from ppneo.store.batches import in_batches
from ppneo.store.database import Database
from ppneo.store.facts import Job
from ppneo.store.graph_format import check_format
from ppneo.store.views import with_times

_OPENED_TOGETHER = 200


def first_jobs(database: Database, zone: tzinfo, most: int) -> list[Job]:
    """The jobs on the first `most` lines of the outline, in any order."""
    check_format(database)
    is_cut = database.read("reports/outline_size")[0]["jobs"] > most
    keys = _walk(database, most) if is_cut else []
    if len(keys) < most:
        # Either all jobs fit, or the rest is in deliverables that are inside each other, which no walk reaches.
        keys += database.read("reports/outline_others", known=keys, most=most - len(keys))[0]["keys"]
    return _rows(database, zone, keys)


def problem_jobs(database: Database, zone: tzinfo, most: int) -> list[Job]:
    """The first jobs, by id, that have a problem."""
    return _rows(database, zone, database.read("reports/outline_problems", most=most)[0]["keys"])


def _walk(database: Database, most: int) -> list[str]:
    """The keys of the first jobs, depth first. No read returns more jobs than there are lines left."""
    keys: list[str] = []
    contents: dict[str, list[str]] = {}
    stack = database.read("reports/outline_projects", most=most)[0]["keys"][::-1]
    while stack and len(keys) < most:
        if stack[-1] not in contents:
            # The next few jobs are opened in one read. What its limit cuts off would come after the last line.
            upcoming = [key for key in reversed(stack[-_OPENED_TOGETHER:]) if key not in contents]
            contents |= _contents(database, upcoming, most - len(keys))
        keys.append(stack.pop())
        stack += reversed(contents[keys[-1]])
    return keys


def _contents(database: Database, wholes: list[str], most: int) -> dict[str, list[str]]:
    """The keys of the jobs directly inside each of these deliverables, in order, and at most `most` in all."""
    found = defaultdict(list)
    for row in database.read("reports/outline_contents", wholes=wholes, most=most):
        found[row["whole"]].append(row["key"])
    return {whole: found[whole] for whole in wholes}


def _rows(database: Database, zone: tzinfo, keys: list[str]) -> list[Job]:
    """The jobs with these keys, with all that the table shows of them."""
    batches = in_batches(len(keys), lambda part: database.read("reports/outline_rows", keys=keys[part]))
    return [with_times(dict(row), zone) for batch in batches for row in batch]
