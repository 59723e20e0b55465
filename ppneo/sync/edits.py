"""Runs the statements of `cypher/edits/`, with the checks that one statement cannot make."""

import difflib
import re
from collections.abc import Mapping
from datetime import UTC
from typing import Any

import numpy as np

from ppneo.arrays import Ints
from ppneo.bundled import CYPHER
from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft
from ppneo.plan.model import PROPERTIES, TIMES, Kind, Link
from ppneo.plan.plan import Plan
from ppneo.plan.validation import validate
from ppneo.plan.values import parse_flag, parse_number, quote
from ppneo.scheduling.cycles import knots, name_cycle, shortest_cycle
from ppneo.scheduling.graph import topological_order
from ppneo.scheduling.precedence import Precedence, precedence
from ppneo.store import plans
from ppneo.store.database import READ_SECONDS, Database, Run
from ppneo.store.graph_format import check_format
from ppneo.store.schema import initialise
from ppneo.store.statements import statement
from ppneo.store.transfer import native

NAMES = sorted(file.stem for file in (CYPHER / "edits").glob("*.cypher"))

_JOBS = ("id", "on", "parent", "deliverable")
_ORDERING = {"position", "sequential", "done", "spent_hours"}
_FLAGS = ("done", "sequential", "contents", "elapsed")
_NUMBERS = ("position", "priority", "work_hours", "spent_hours", "hours_per_week", "lag_hours")
_STEPS = 30
_PATIENCE_SECONDS = 30


def edit(database: Database, name: str, values: Mapping[str, Any]) -> None:
    """Values that are no parameter of the statement are properties of the job or role."""
    if name not in NAMES:
        raise PpneoError(f"There is no edit {quote(name)}; choose one of {', '.join(NAMES)}.")
    if not check_format(database).is_upgraded:
        initialise(database)
    parameters = _parameters(database, name, values)
    may_close_cycle = name in (
        "add_dependency",
        "move_job",
        "reorder_job",
        "add_activity",
        "add_deliverable",
    ) or (not _ORDERING.isdisjoint(parameters.get("properties", ())))
    jobs = [parameters[key] for key in _JOBS if parameters.get(key) is not None]

    def work(run: Run) -> None:
        if may_close_cycle:
            _lock(run, jobs)
        if refused := run(f"edits/{name}", **parameters)[0]["refused"]:
            raise PpneoError(refused)
        if may_close_cycle:
            _refuse_new_cycle(run, database.read, jobs)

    database.write(work, seconds=READ_SECONDS, patience=_PATIENCE_SECONDS)


def _parameters(database: Database, name: str, values: Mapping[str, Any]) -> dict[str, Any]:
    expected = dict.fromkeys(re.findall(r"\$(\w+)", statement(f"edits/{name}")))
    kind = _kind(database, name, values.get("id")) if "properties" in expected else None
    known = [*(key for key in expected if key != "properties"), *(PROPERTIES[kind][1:] if kind else ())]
    for key in values.keys() - known:
        near = difflib.get_close_matches(key, known, 1)
        advice = f"did you mean {near[0]}?" if near else f"it takes {', '.join(known)}."
        raise PpneoError(f"{name} takes no {quote(key)}; {advice}")
    typed = {key: _typed(key, value) for key, value in values.items()}
    parameters = {key: typed.pop(key, None) for key in expected}
    if kind:
        _refuse_bad_values(kind, {"id": str(values.get("id")), **typed})
        parameters["properties"] = native(typed)
    return parameters


def _kind(database: Database, name: str, id: object) -> Kind:
    if name != "change_job":
        return Kind[name.partition("_")[2].upper()]
    draft = plans.read_draft(database.read, plans.handles(database.read, "sync/read_named", id=id))
    return Kind.DELIVERABLE if draft.having(Kind.DELIVERABLE).any() else Kind.ACTIVITY


def _typed(key: str, value: Any) -> Any:
    try:
        if value is not None and key in _FLAGS:
            return parse_flag(value)
        if value is not None and key in _NUMBERS:
            return int(number) if (number := parse_number(value)).is_integer() and abs(number) < 2**53 else number
    except ValueError as error:
        raise PpneoError(f"{key} is given as {quote(value)}, which {error}.") from None
    return value.isoformat() if key in TIMES and hasattr(value, "isoformat") else value


def _refuse_bad_values(kind: Kind, values: Mapping[str, Any]) -> None:
    plan = validate(Draft.of([(kind, values)], []), UTC)
    for fault in [*plan.faults.values(), *plan.roles.faults.values()]:
        raise PpneoError(fault)


def _lock(run: Run, jobs: list[str]) -> None:
    """While we waited for one lock, its holder may have joined more components to ours."""
    locked: list[str] | None = None
    while (keys := run("sync/lock_components", ids=jobs)[0]["keys"]) != locked:
        locked = keys


def _refuse_new_cycle(after: Run, before: Run, jobs: list[str]) -> None:
    """A cycle that plain Cypher made earlier is no reason to refuse this edit."""
    plan, now = _awaited(after, jobs)
    if found := list(knots(now.graph, topological_order(now.graph))):
        old_plan, old = _awaited(before, jobs)
        knotted = {
            old_plan.ids[old.job[node]] for knot in knots(old.graph, topological_order(old.graph)) for node in knot
        }
        for knot in found:
            if drawn_in := [node for node in knot if plan.ids[now.job[node]] not in knotted]:
                cycle = shortest_cycle(now.graph, knot, min(drawn_in))
                raise PpneoError(f"That would close a cycle: {name_cycle([plan.ids[job] for job in now.job[cycle]])}.")


def _awaited(run: Run, jobs: list[str]) -> tuple[Plan, Precedence]:
    """These jobs, and all that they wait for."""

    def awaited(part: Draft) -> Ints:
        contents = [np.array(row["handles"], np.int64) for row in plans.records(run, "sync/read_contents", part.handle)]
        upward = np.isin(part.link, (Link.DEPENDS_ON, Link.PRODUCES, Link.PART_OF))
        return np.concatenate([part.target[upward], *contents])

    seeds = np.concatenate([plans.handles(run, "sync/read_named", id=id) for id in jobs])
    plan = validate(plans.explore(run, seeds, awaited, steps=_STEPS), UTC)
    return plan, precedence(plan)
