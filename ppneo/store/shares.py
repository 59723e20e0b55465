"""Turns a task that is stored as one activity for each resource into the team that a file now describes.

Earlier releases imported such a task as a deliverable, with a *share* `TASK:RESOURCE` inside it for each resource. The
deliverable becomes the team's activity, and takes over whatever was added to the shares since.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC
from functools import partial
from typing import Any

from ppneo.plan.draft import Draft, Record
from ppneo.plan.model import Kind, Link
from ppneo.plan.properties import PRIVATE, PROPERTIES, RESULT_NAMES
from ppneo.plan.times import parse_time, to_seconds
from ppneo.plan.values import parse_flag, parse_number
from ppneo.store.batches import BATCH_SECONDS, in_batches
from ppneo.store.database import Database, Run
from ppneo.store.surplus import Update

_OURS = {*PROPERTIES[Kind.ACTIVITY], *RESULT_NAMES, "component", Kind.ACTIVITY.label, "PpneoWritten"}
"""The properties and labels that are not simply copied."""
_PROGRESS = ("spent_hours", "done", "actual_start")


@dataclass(frozen=True)
class Share:
    handle: int
    id: str
    resource: str
    task_handle: int
    task: str
    labels: list[str]
    keys: list[str]
    """The names of all its properties."""
    values: Record
    """Its inputs."""


def find_shares(database: Database, draft: Draft, update: Update) -> list[Share]:
    """The stored shares of the draft's activities, task by task. A JSON plan states its own shape, and has none."""
    if not update.stated:
        return []
    ids = draft.column("id")
    activities, all_ids = set(ids[draft.having(Kind.ACTIVITY)]), set(ids)
    rows = database.read("transfer/read_shares", prefix=update.prefix, names=PROPERTIES[Kind.ACTIVITY])
    shares = (Share(**{**row, "values": dict(row["values"])}) for row in rows)
    return [share for share in shares if share.task in activities and share.id not in all_ids]


def merge_shares(database: Database, shares: list[Share], draft: Draft, update: Update) -> None:
    """The draft must have been stored. All shares of a task go in one transaction, so this can be interrupted."""
    by_task: dict[str, list[Share]] = defaultdict(list)
    for share in shares:
        by_task[share.task].append(share)
    teams = [draft.record(row) for row, id in enumerate(draft.column("id")) if id in by_task]

    def merge(some: list[dict[str, Any]], run: Run) -> None:
        for team in some:
            _merge_task(run, team, by_task[team["id"]], update)

    list(in_batches(len(teams), lambda part: database.write(partial(merge, teams[part]), seconds=BATCH_SECONDS)))


def _merge_task(run: Run, team: Record, shares: list[Share], update: Update) -> None:
    inputs = {name: value for name, value in _limits(shares).items() if name not in update.stated}
    if not any(name in team for name in _PROGRESS):
        inputs |= _progress(shares, estimate=team.get("work_hours", team.get("duration_hours", 0)))
    if not update.replace:
        run("transfer/update_nodes", rows=[{"handle": shares[0].task_handle, "id": team["id"], "values": inputs}])

    moved_types = [Link.DEPENDS_ON.name, *({Link.ASSIGNED_TO.name} - update.stated)]
    for share in shares:
        run(
            "transfer/merge_share",
            handle=share.handle,
            id=share.id,
            resource=share.resource,
            task_handle=share.task_handle,
            task=share.task,
            labels=[label for label in share.labels if label not in _OURS],
            keys=[name for name in share.keys if name not in _OURS and not name.startswith(PRIVATE)],
            moved_types=moved_types,
        )


def _limits(shares: list[Share]) -> dict[str, Any]:
    """The highest priority and the strictest dates that any of the shares has."""
    limits = {"priority": max(_readable(shares, "priority", parse_number), default=None)}
    for name, strictest in {"release_at": max, "fixed_start": min, "deadline": min}.items():
        moments = _readable(shares, name, parse_time)
        limits[name] = strictest(moments, key=lambda moment: to_seconds(moment, UTC), default=None)
    return {name: value for name, value in limits.items() if value is not None}


def _progress(shares: list[Share], estimate: float) -> dict[str, Any]:
    """The team has come as far with its estimate as the shares had with theirs."""
    work = spent = done = 0.0
    for share in shares:
        own_work = sum(_readable([share], "work_hours", parse_number))
        own_spent = sum(_readable([share], "spent_hours", parse_number))
        is_done = any(_readable([share], "done", parse_flag))
        work += own_work
        spent += max(own_spent, own_work) if is_done else own_spent
        done += is_done
    progress = {"spent_hours": spent * estimate / work if work else spent, "done": done == len(shares)}
    return {name: value for name, value in progress.items() if value}


def _readable(shares: list[Share], name: str, parse: Callable[[Any], Any]) -> list[Any]:
    """A property of each share that has it and can be read."""
    values = []
    for share in shares:
        with suppress(KeyError, ValueError):
            values.append(parse(share.values[name]))
    return values
