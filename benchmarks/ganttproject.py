"""How often ppneo's days are those that GanttProject stored.

    python -m benchmarks.ganttproject FILE_OR_FOLDER...

Each file is read with --ignore-roles and scheduled from its first task. A task counts if it is no summary. It agrees
if it begins on its stored day, and ends after its duration in working days. Those are counted here with NumPy.
"""

import argparse
import logging
import os
from pathlib import Path

import numpy as np

import ppneo
from ppneo.formats.safe_xml import read_xml

WEEKDAYS = "mon", "tue", "wed", "thu", "fri", "sat", "sun"


def working_days(project, first_year):
    week, only_shown = (project.find(f"calendars/day-types/{tag}") for tag in ("default-week", "only-show-weekends"))
    has_no_weekend = only_shown is not None and only_shown.get("value") == "true"
    holidays = [
        f"{year}-{int(day.get('month')):02}-{int(day.get('date')):02}"
        for day in project.iterfind("calendars/date")
        if day.get("type", "HOLIDAY") == "HOLIDAY"
        for year in ([day.get("year")] if day.get("year") else range(first_year, first_year + 10))
    ]
    weekend = {"sat": "1", "sun": "1"} if week is None else week.attrib
    return np.busdaycalendar([has_no_weekend or weekend.get(day) != "1" for day in WEEKDAYS], holidays)


def stored_days(task, calendar):
    length = 0 if task.get("meeting") == "true" else int(task.get("duration"))
    first = np.busday_offset(task.get("start"), 0, "forward", busdaycal=calendar)
    return str(first), str(np.busday_offset(first, max(length - 1, 0), busdaycal=calendar))


def our_days(job):
    return tuple(str((job[f"actual_{end}"] or job[end]).date()) for end in ("start", "finish"))


def report(path):
    """Print a file's agreement and each difference. Returns how many tasks agree, and how many count."""
    project = read_xml(path)
    tasks = [task for task in project.iterfind("tasks//task") if task.find("task") is None]
    now = min(task.get("start") for task in tasks)
    calendar = working_days(project, int(now[:4]))
    jobs = {job["id"]: job for job in ppneo.schedule(path, now=now, prefix="", ignore_roles=True)}
    days = {
        task.get("id"): (stored_days(task, calendar), our_days(jobs[str(int(task.get("id")) + 1)])) for task in tasks
    }
    misses = {id: (stored, ours) for id, (stored, ours) in days.items() if stored != ours}
    print(f"{path.name}: {len(tasks) - len(misses)} of {len(tasks)}")
    for id, (stored, ours) in misses.items():
        print(f"  id {id}: stored {' to '.join(stored)}, ours {' to '.join(ours)}")
    return len(tasks) - len(misses), len(tasks)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("paths", type=Path, nargs="+")
    paths = parser.parse_args().paths
    os.environ["PPNEO_TIMEZONE"] = "UTC"
    logging.getLogger("ppneo").setLevel(logging.ERROR)
    files = [file for path in paths for file in (sorted(path.glob("*.gan")) if path.is_dir() else [path])]
    agree, count = np.sum([report(file) for file in files], axis=0)
    print(f"All files: {agree} of {count}, {agree / count:.1%}")


if __name__ == "__main__":
    main()
