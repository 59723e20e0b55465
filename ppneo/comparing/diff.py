"""What moved between two versions of a plan, and why. It is what `ppneo diff --json` and `whatif --json` print."""

from datetime import datetime
from typing import Any

from ppneo.comparing.causes import Causes
from ppneo.comparing.snapshot import Dated, Snapshot
from ppneo.plan.model import JOB
from ppneo.plan.times import NEVER, to_datetime

_UNSCHEDULED = Dated(as_of=0, problem="not scheduled")


def diff(before: Snapshot, after: Snapshot, prefix: str = "") -> dict[str, Any]:
    """Only jobs whose ids have the prefix are compared. `projects` has those that are open in either version."""
    old_ids, ids = (_comparable_ids(version, prefix) for version in (before, after))
    pairs = {id: (before.dates.get(id, _UNSCHEDULED), after.dates[id]) for id in old_ids & ids & after.dates.keys()}
    finished = {id for id, (old, new) in pairs.items() if new.is_done and not old.is_done}
    moved = [id for id, (old, new) in pairs.items() if (old.start, old.finish) != (new.start, new.finish)]
    moved = sorted(set(moved) - finished)
    because = Causes(before, after).of(moved)
    because |= dict.fromkeys(ids - old_ids, "it was added") | dict.fromkeys(finished, "it was finished")

    def moment(time: int | None) -> datetime | None:
        return None if time is None else to_datetime(time, after.zone)

    def row(id: str) -> dict[str, Any]:
        old, new = before.dates.get(id, _UNSCHEDULED), after.dates.get(id, _UNSCHEDULED)
        return {
            "id": id,
            "name": after.graph.with_id(JOB, id)[0].name,
            "start": moment(new.start),
            "finish": moment(new.finish),
            "was_start": moment(old.start),
            "was_finish": moment(old.finish),
            "because": because.get(id),
        }

    def project_row(id: str) -> dict[str, Any]:
        deadline = int(after.plan.deadline[after.place[id]])
        return row(id) | {"deadline": moment(deadline) if deadline < NEVER else None}

    is_open = {id for version in (before, after) for id, dated in version.dates.items() if not dated.is_done}
    projects = [id for id in sorted(ids & is_open) if after.graph.with_id(JOB, id)[0].parent is None]
    return {
        "projects": list(map(project_row, projects)),
        "moved": list(map(row, moved)),
        "added": sorted(ids - before.place.keys()),
        "removed": sorted(old_ids - after.place.keys()),
        "finished": sorted(finished),
    }


def _comparable_ids(version: Snapshot, prefix: str) -> set[str]:
    """A job that has no id of its own, or several labels, cannot be told from others. A baseline does not keep it."""
    found = {id: version.graph.with_id(JOB, id) for id in version.place if id.startswith(prefix)}
    return {id for id, jobs in found.items() if len(jobs) == 1 and len(jobs[0].kind) == 1}
