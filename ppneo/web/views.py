"""The data of Projects, My week, Workload and Changes. Each has its module of the same name in `page/views/`."""

from collections.abc import Mapping
from datetime import tzinfo
from typing import Any

from ppneo.reports.overview import lateness
from ppneo.store import pages
from ppneo.store.baselines import list_baselines
from ppneo.store.change_log import last_changes
from ppneo.store.database import Database
from ppneo.store.facts import Job
from ppneo.store.lookup import find
from ppneo.store.outline import problem_jobs
from ppneo.store.saved_queries import SavedQuery
from ppneo.store.views import MOST_FOR_ATTENTION
from ppneo.sync.baselines import compare

PAGE_ROWS = 50
MOST_MOVES = 200
_MOST_WEEKS = 26


def projects(database: Database, zone: tzinfo, page: int, forecasts: Mapping[str, Any] | None) -> dict[str, Any]:
    """One page of the projects. Without `forecasts` they have the stored one."""

    def line(project: Job) -> Job:
        forecast = project["forecast"] if forecasts is None else forecasts.get(project["id"])
        return project | {
            "forecast": project["finish"] and forecast,
            "late": lateness(project["late_hours"]),
            "is_summed": project["jobs"] < pages.MOST_SUMMED,
        }

    found = pages.projects(database, zone, page * PAGE_ROWS, PAGE_ROWS + 1)
    return {"projects": list(map(line, found[:PAGE_ROWS])), "has_more": len(found) > PAGE_ROWS}


def attention(database: Database, zone: tzinfo) -> dict[str, Any]:
    """Problems, and the query `attention`. Both read the whole plan, so a large one has None."""
    if pages.count_jobs(database) > MOST_FOR_ATTENTION:
        return {"findings": None}
    problems = problem_jobs(database, zone, PAGE_ROWS)
    findings = [{"kind": "problem", "id": job["id"], "name": job["name"], "detail": job["problem"]} for job in problems]
    findings += SavedQuery("attention").run(database, zone, {}).rows
    return {"findings": findings[:PAGE_ROWS], "has_more": len(findings) > PAGE_ROWS}


def week(database: Database, zone: tzinfo, person: str) -> dict[str, Any]:
    """The query `today` with a row for each job, in order, with its stretches and its progress."""
    id = find(database, "person", person)
    stretches = SavedQuery("today").run(database, zone, {"person": id}).rows
    inputs = pages.inputs(database.read, zone, list({row[name] for row in stretches for name in ("id", "project")}))
    jobs: dict[str, Job] = {}
    for row in stretches:
        # Work that was just finished keeps its dates until the next sync.
        if row["id"] in inputs and not inputs[row["id"]]["done"]:
            project = {"id": row["project"], "name": inputs.get(row["project"], {}).get("name")}
            about = {"project": project, "waiting": row["waiting"], "stretches": []}
            job = jobs.setdefault(row["id"], inputs[row["id"]] | about)
            job["stretches"].append({"start": row["start"], "stop": row["stop"]})
    return {"id": id, "name": pages.own_time(database, id).name, "jobs": list(jobs.values())}


def workload(database: Database, zone: tzinfo, page: int) -> dict[str, Any]:
    found = pages.workload(database, zone, page * PAGE_ROWS, PAGE_ROWS + 1, _MOST_WEEKS)
    return {"people": found[:PAGE_ROWS], "has_more": len(found) > PAGE_ROWS}


def changes(database: Database, zone: tzinfo, baseline: str | None) -> dict[str, Any]:
    """`diff` against a baseline, if there is any, and the last edits that were made on the page."""
    names = [each.name for each in list_baselines(database)]
    return {
        "baselines": names,
        "diff": moves(database, zone, compare(database, baseline, zone)) if names else None,
        "edits": last_changes(database, zone, PAGE_ROWS),
    }


def moves(database: Database, zone: tzinfo, diff: Mapping[str, Any]) -> dict[str, Any]:
    """The answer of `diff` or `whatif` for the page: the largest moves, and names beside the ids."""
    project_ids = {project["id"] for project in diff["projects"]}
    lists = {
        "projects": [project for project in diff["projects"] if project["finish"] != project["was_finish"]],
        "moved": [job for job in diff["moved"] if job["id"] not in project_ids],
    }
    lists = {name: sorted(jobs, key=_size_of_move, reverse=True) for name, jobs in lists.items()}
    known = pages.inputs(database.read, zone, [*diff["added"][:MOST_MOVES], *diff["finished"][:MOST_MOVES]])
    for name in ("added", "removed", "finished"):
        lists[name] = [{"id": id, "name": known[id]["name"] if id in known else id} for id in diff[name]]
    cut = {name: {"jobs": jobs[:MOST_MOVES], "count": len(jobs)} for name, jobs in lists.items()}
    return {"baseline": diff.get("baseline"), **cut}


def _size_of_move(job: Job) -> float:
    """In seconds. Gaining or losing its dates is the largest move that a job can make."""
    if job["finish"] and job["was_finish"]:
        return float(abs(job["finish"].timestamp() - job["was_finish"].timestamp()))
    return float("inf")
