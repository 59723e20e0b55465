"""Nodes that look like the plan's but hold results which ppneo did not write: they are left alone, or adopted.

The rule itself is `cypher/fragments/in_plan.cypher`, which every statement that picks or writes nodes applies.
"""

from dataclasses import dataclass

from ppneo.plan.values import quote
from ppneo.store.batches import handles, write_each
from ppneo.store.database import Database, Run

_MOST_NAMED = 5


@dataclass(frozen=True)
class LeftAlone:
    """How many such nodes there are, and a sentence about each of the first few."""

    count: int = 0
    examples: tuple[str, ...] = ()

    def complaints(self) -> list[str]:
        if not self.count:
            return []
        which = "That node was" if self.count == 1 else f"{self.count:,} such nodes were"
        mend = (
            f"{which} left alone, and all else planned without. To say when a job starts, use release_at or "
            "fixed_start; to keep another program's nodes out, `ppneo init --only-label`; "
            "to let ppneo overwrite those values, `ppneo sync --adopt`."
        )
        return [*self.examples, mend]


def left_alone(read: Run, *, people: bool = False, id: str | None = None) -> LeftAlone:
    """The jobs and roles that are left alone, or those with one id. `people` adds the holders of the plan's roles."""
    nodes = handles(read, "ownership/read_left_alone", with_people=people, id=id)
    if not len(nodes):
        return LeftAlone()
    rows = read("ownership/describe_left_alone", handles=nodes[:_MOST_NAMED].tolist())
    examples = (
        f"{row['label']} {quote(row['name'])} holds {', '.join(sorted(row['holds']))}, which ppneo did not write."
        for row in rows
    )
    return LeftAlone(len(nodes), tuple(examples))


def adopt(database: Database, id: str | None = None) -> int:
    """Take all nodes that were left alone into the plan, or the jobs and roles with one id. Returns how many."""
    jobs_and_roles = handles(database.read, "ownership/read_left_alone", with_people=False, id=id)
    write_each(database, "ownership/adopt", jobs_and_roles)
    if id is not None:
        return len(jobs_and_roles)
    # People count by the roles that they hold, so they can only be found once those roles are the plan's.
    people = handles(database.read, "ownership/read_left_alone", with_people=True, id=None)
    write_each(database, "ownership/adopt", people)
    return len(jobs_and_roles) + len(people)


def count_unlabelled(read: Run) -> int:
    """How many nodes that were the plan's are shut out by its label."""
    return int(read("schema/count_unlabelled")[0]["nodes"])
