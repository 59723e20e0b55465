"""The results to store after an edit, made from those that were stored before it.

An edit changes few results. Finding those among a schedule's columns of numbers is much quicker than turning all of
them into the stored form, and it leaves the interpreter's lock free.
"""

from typing import Any, NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, find, pack_pairs, unpack_pairs
from ppneo.plan.draft import objects
from ppneo.plan.plan import Plan
from ppneo.plan.properties import RESULTS, Result, ResultType
from ppneo.plan.row_matching import RowMatching, inverse
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER
from ppneo.plan.values import Column
from ppneo.store.declared_cypher import LABEL_BITS, PROPERTY_RESULTS
from ppneo.store.results import INTERRUPTION, LABELS, Results, Waits


class PlanAndSchedule(NamedTuple):
    plan: Plan
    schedule: Schedule


def changed_results(old: PlanAndSchedule, new: PlanAndSchedule) -> Results:
    """The new results of the jobs that are new or had other ones. The old jobs must all be there, under their ids."""
    jobs = np.flatnonzero(_differing_jobs(old, new))
    return _results_of(new, jobs[np.argsort(new.plan.handle[jobs])])


def with_changes(results: Results, changes: Results) -> Results:
    """The results with some rows replaced or added. Columns that stay the same are shared."""
    row = find(results.handle, changes.handle)
    is_new = row == NONE
    places = np.searchsorted(results.handle, changes.handle[is_new])

    def changed(column: Column, values: Column) -> Column:
        if not np.array_equal(column[row[~is_new]], values[~is_new], equal_nan=column.dtype != object):
            column = column.copy()
            column[row[~is_new]] = values[~is_new]
        return np.insert(column, places, values[is_new]) if len(places) else column

    columns = {name: changed(column, changes.columns[name]) for name, column in results.columns.items()}
    kept_waits = results.waits.where(~np.isin(results.waits.source, changes.handle))
    return Results(changed(results.handle, changes.handle), columns, Waits.joined(kept_waits, changes.waits))


def _differing_jobs(old: PlanAndSchedule, new: PlanAndSchedule) -> Flags:
    before, after = old.schedule, new.schedule
    jobs = RowMatching(old.plan.handle, new.plan.handle)
    new_job = inverse(jobs.old_row, len(old.plan))
    has_same_jobs = np.array_equal(old.plan.handle, new.plan.handle)

    def renumbered(old_jobs: Ints) -> Ints:
        return old_jobs if has_same_jobs else new_job[old_jobs]

    differs = jobs.differ(renumbered(before.waits_for), after.waits_for) | jobs.differ(before.reason, after.reason)
    for result in RESULTS:
        old_values, values = before[result.name], after[result.name]
        if isinstance(values, dict):
            by_new_job = dict(zip(new_job[list(old_values)].tolist(), old_values.values(), strict=True))
            differs[[job for job in by_new_job.keys() | values.keys() if by_new_job.get(job) != values.get(job)]] = True
        else:
            differs |= jobs.differ(renumbered(old_values) if result.type is ResultType.JOB else old_values, values)
    old_pairs = pack_pairs(*map(renumbered, before.interruptions))
    interrupted, _ = unpack_pairs(np.setxor1d(old_pairs, pack_pairs(*after.interruptions), assume_unique=True))
    differs[interrupted] = True
    return differs


def _results_of(scheduled: PlanAndSchedule, jobs: Ints) -> Results:
    """As `Results.of`, for some jobs, whose handles must ascend."""
    plan, schedule = scheduled
    columns = {result.name: _stored_form(result, schedule[result.name], jobs, plan) for result in PROPERTY_RESULTS}
    columns[LABELS] = np.zeros(len(jobs)) + sum(bit * schedule[label][jobs] for label, bit in LABEL_BITS.items())

    waiting = jobs[schedule.waits_for[jobs] != NONE]
    waits_for = Waits(plan.handle[waiting], plan.handle[schedule.waits_for[waiting]], schedule.reason[waiting])
    is_wanted = np.isin(schedule.interruptions.job, jobs)
    interrupted, interrupting = (plan.handle[end[is_wanted]] for end in schedule.interruptions)
    interrupted_by = Waits(interrupted, interrupting, np.full(len(interrupted), INTERRUPTION))
    return Results(plan.handle[jobs], columns, Waits.joined(waits_for, interrupted_by))


def _stored_form(result: Result, values: Any, jobs: Ints, plan: Plan) -> Column:
    if result.type.is_number:
        return np.where(values[jobs] < NEVER, values[jobs] / result.type.unit, np.nan)
    if result.type is ResultType.JOB:
        return objects(None if job == NONE else plan.ids[job] for job in values[jobs].tolist())
    return objects(map(values.get, jobs.tolist()))
