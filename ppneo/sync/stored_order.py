"""`ppneo improve` on the stored graph: reads the plan, searches, and with `apply` stores the turns."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ppneo import settings
from ppneo.arrays import NONE, Flags, Ints, distinct, totals
from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings
from ppneo.formats.json_output import write_plan
from ppneo.formats.unused_nodes import without_unwritable
from ppneo.improving.finder import Effort
from ppneo.improving.improve import Improvement, Rules, improve, without_turns
from ppneo.plan.draft import Draft
from ppneo.plan.model import JOB
from ppneo.plan.plan import Plan
from ppneo.plan.properties import TURN_INPUTS
from ppneo.plan.validation import validate
from ppneo.reports.improvement import improvement_data
from ppneo.store import components, fingerprints
from ppneo.store.batches import handles
from ppneo.store.database import Database
from ppneo.store.forecasts import read_names
from ppneo.store.graph_format import check_format
from ppneo.store.lookup import find
from ppneo.store.plans import read_draft, read_shared
from ppneo.store.schema import initialise
from ppneo.store.survey import Survey, survey
from ppneo.store.transfer import load_plan
from ppneo.store.turns import other_turns, write_turns
from ppneo.sync.grouping import connected_pieces
from ppneo.sync.options import Options
from ppneo.threads import progress


def improve_graph(
    database: Database, options: Options, effort: Effort, *, only: str | None, apply: bool, out: Path | None
) -> dict[str, Any]:
    """What `ppneo improve --json` prints."""
    stored = StoredOrder(database, options, only, will_write=apply)
    improvement = stored.improve(effort)
    if out:
        write_plan(_with_turns(without_unwritable(load_plan(database), Findings(out)), improvement.draft), out)
    if apply:
        improvement = stored.apply(improvement, settings.batch_size())
    return stored.data(improvement, applied=apply)


def _with_turns(plan: Draft, improved: Draft) -> Draft:
    """A plan with the turns of another draft's jobs, which are matched by their ids."""
    jobs = np.flatnonzero(improved.having(JOB))
    row_of_job = {id: row for row, id in zip(jobs, improved.column("id")[jobs], strict=True) if type(id) is str}
    columns = {name: plan.column(name).copy() for name in TURN_INPUTS}
    for row in np.flatnonzero(plan.having(JOB)):
        if type(id := plan.column("id")[row]) is str and id in row_of_job:
            for name in TURN_INPUTS:
                columns[name][row] = improved.values[name][row_of_job[id]] if name in improved.values else None
    return replace(plan, values=plan.values | columns)


class StoredOrder:
    """The stored plan as it was read: all of it, or the component of the job `only`."""

    def __init__(self, database: Database, options: Options, only: str | None = None, *, will_write: bool) -> None:
        self._database, self._options = database, options
        with progress("Reading the plan"):
            if will_write:
                initialise(database)
            else:
                check_format(database)
            self._survey = survey(database.read)
            self._read = _read_whole_plan(database) if only is None else _read_component(database, only)

    def improve(self, effort: Effort, least_gain: int = 0) -> Improvement:
        options = self._options
        rules = Rules(self._validate, options.now(), options.preemption, options.let_finish)
        return improve(self._read.draft, rules, effort, least_gain)

    def apply(self, improvement: Improvement, most_at_once: int) -> Improvement:
        """Store the new turns, but not in components that have changed since they were read. Returns what it stored."""
        is_new = other_turns(self._read.draft, improvement.draft)
        if not is_new.any():
            return improvement
        with progress("Storing the turns"):
            is_unchanged = self._is_unchanged(is_new)
            if not is_unchanged.any():
                raise PpneoError("The plan changed during the search, so nothing was stored; improve it again.")
            write_turns(self._database, improvement.draft, is_new & is_unchanged, most_at_once)
        return improvement.only_for(is_unchanged) if (is_new & ~is_unchanged).any() else improvement

    def clear(self) -> int:
        """Remove the turns. Returns how many activities had one."""
        cleared = without_turns(self._read.draft)
        had_one = other_turns(self._read.draft, cleared)
        write_turns(self._database, cleared, had_one, settings.batch_size())
        return int(had_one.sum())

    def data(self, improvement: Improvement, *, applied: bool) -> dict[str, Any]:
        """What `ppneo improve --json` prints."""
        nodes = improvement.plan.handle
        name_of = read_names(self._database.read, nodes[improvement.yardstick.is_project])
        names = [name_of.get(handle) for handle in nodes.tolist()]
        data = improvement_data(improvement, names, self._options.zone, applied=applied)
        left_alone = self._survey.left_alone
        return data | {"left_alone": left_alone.count, "messages": left_alone.complaints() + data["messages"]}

    def _validate(self, draft: Draft) -> Plan:
        return validate(draft, self._options.zone, self._survey.repeated, self._read.shared)

    def _is_unchanged(self, is_wanted: Flags) -> Flags:
        """By row: whether its component has a wanted row, and is still exactly as it was read.

        An edit that comes after this look is no different from one that comes after the write, so nothing is locked.
        """
        old = self._read
        piece = connected_pieces(*old)
        is_asked = np.isin(piece, piece[is_wanted])
        new = _Read(*components.pull(self._database.read, [], old.draft.handle[is_asked])[:2])
        new_piece = connected_pieces(*new)
        # A component's fingerprint covers every node that it has, so one that has grown or shrunk has another.
        is_same: Flags = is_asked & np.isin(old.sums(piece, self._survey)[piece], new.sums(new_piece, self._survey))
        return is_same


class _Read(NamedTuple):
    draft: Draft
    shared: Draft

    def sums(self, piece: Ints, found: Survey) -> Ints:
        """The fingerprint of each connected piece."""
        of_nodes = fingerprints.of_plan(self.draft, self.shared, found.repeated)
        return totals(piece, of_nodes, int(piece.max(initial=NONE)) + 1)


def _read_whole_plan(database: Database) -> _Read:
    draft = read_draft(database.read, distinct(database.read("forecast/read_handles")[0]["handles"]))
    return _Read(draft, read_shared(database.read, draft))


def _read_component(database: Database, job: str) -> _Read:
    nodes = handles(database.read, "sync/read_named", id=find(database, "job", job))
    draft, shared, _ = components.pull(database.read, [], nodes)
    return _Read(draft, shared)
