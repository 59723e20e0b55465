"""Puts jobs in the order of the plan's outline: each deliverable, and then what is inside it.

Besides its results, a job here has a `key` that is its own even where ids are missing or repeated, the key of its
`parent`, its `position`, its `role_name`, and the flags `in_sequence` and `done`.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan

Job = Mapping[str, Any]


class Line(NamedTuple):
    """A job at its place in the outline."""

    job: Job
    depth: int | None
    """How many deliverables are around it; None for a job that is listed out of its place."""


def outline(jobs: Sequence[Job]) -> list[Line]:
    """Every job once. Deliverables that are inside each other belong to no project, and come last."""
    ordered = sorted(jobs, key=_sibling_order)
    contents = defaultdict(list)
    for job in ordered:
        contents[job["parent"]].append(job)

    lines: dict[object, Line] = {}
    by_key = {job["key"]: job for job in ordered}
    for job in (*contents[None], *ordered):
        if job["key"] in lines:
            continue
        # An outline can be deeper than Python's stack.
        pending = [(_outermost(job, by_key), 0)]
        while pending:
            whole, depth = pending.pop()
            lines[whole["key"]] = Line(whole, depth)
            pending += [(part, depth + 1) for part in reversed(contents[whole["key"]]) if part["key"] not in lines]
    return list(lines.values())


def with_problems(lines: Sequence[Line], problems: Sequence[Job], most: int) -> list[Line]:
    """The first `most` lines. Problems that would be cut off take the place of the last ones."""
    kept = list(lines[:most])
    problem_keys = {job["key"] for job in problems}
    cut_off = problem_keys - {line.job["key"] for line in kept}
    while kept and len(kept) + len(cut_off) > most:
        key = kept.pop().job["key"]
        if key in problem_keys:
            cut_off.add(key)
    return [*kept, *(Line(job, None) for job in problems if job["key"] in cut_off)]


def as_outline_jobs(rows: Sequence[Job], draft: Draft, plan: Plan) -> list[Job]:
    """The rows of a plan's schedule, in the plan's order, with the fields that an outline needs."""
    # Several parents are a problem. The links are read backwards, so that the parent with the lowest id counts.
    parents = dict(zip(plan.inside.job[::-1].tolist(), plan.inside.other[::-1].tolist(), strict=True))
    names = draft.column("name")[draft.rows(plan.roles.handle)]
    role_names = {id: id if name is None else str(name) for id, name in zip(plan.roles.ids, names, strict=True)}
    jobs: list[Job] = []
    for key, row in enumerate(rows):
        parent, position = parents.get(key), float(plan.position[key])
        added = {
            "key": key,
            "parent": parent,
            "position": None if math.isnan(position) else position,
            "in_sequence": parent is not None and bool(plan.sequential[parent]) and row["kind"] == "Activity",
            "role_name": " + ".join(role_names[id] for id in row["roles"]) or None,
            "done": row["finish"] is None and row["problem"] is None,
        }
        jobs.append({**row, **added})
    return jobs


def _sibling_order(job: Job) -> tuple[object, ...]:
    """As they are worked on: parts before a sequence of activities, then by position, start and id.

    `cypher/reports/outline_contents.cypher` and `outline_projects.cypher` sort in the same way.
    """
    position = math.inf if job["position"] is None else job["position"]
    start = job["start"].timestamp() if job["start"] and not job["in_sequence"] else math.inf
    return job["in_sequence"], position, start, job["id"] is None, job["id"] or "", job["key"]


def _outermost(job: Job, by_key: Mapping[object, Job]) -> Job:
    """The job's project, or else the first deliverable above it that is inside itself."""
    passed = set()
    while job["parent"] in by_key and job["key"] not in passed:
        passed.add(job["key"])
        job = by_key[job["parent"]]
    return job
