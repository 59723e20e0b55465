"""How long the daily questions, baselines, `diff`, `whatif` and `advise` take on a large plan, beside a sync."""

import argparse
import time
from collections.abc import Iterator

from benchmarks.bench import NOW, Bench, run_ppneo, temporary_neo4j
from benchmarks.markdown import table
from benchmarks.scale.plans import Case

_SOME_WORK = """
MATCH (person:Person)-[:HAS_ROLE]->(:Role)-[:OWNS]->(whole)<-[:PRODUCES]-(job:Activity)
WHERE job:Critical AND job.work_hours > 0
RETURN person.id, whole.id, job.id LIMIT 1
"""


def seconds_of(*words: str) -> float:
    began = time.perf_counter()
    run_ppneo(*words)
    return time.perf_counter() - began


def rows(neo4j: Bench) -> Iterator[list[object]]:
    """Whole processes. A command that only reads is run twice, and the second counts, as Neo4j has then planned it."""
    first_sync = seconds_of("sync", "--now", NOW)
    yield ["first `sync`", first_sync, 1]
    saving = seconds_of("baseline", "save", "before")
    yield ["`baseline save`", saving, saving / first_sync]

    [(person, deliverable, job)] = neo4j.run(_SOME_WORK)
    run_ppneo("edit", "change_job", job, "work_hours=99")
    run_ppneo("sync", "--now", NOW, "--only", job)
    for name, words in {
        "`diff`": ["diff"],
        "`query slipped`": ["query", "slipped"],
        "`whatif`": ["whatif", f"change_job {job} work_hours=1"],
        "`advise`": ["advise", deliverable],
        "`query today`": ["query", "today", f"person={person}"],
        "`query workload`": ["query", "workload"],
        "`query attention`": ["query", "attention"],
    }.items():
        seconds = [seconds_of(*words) for _ in range(2)][-1]
        yield [name, seconds, seconds / first_sync]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=50_000)
    jobs = parser.parse_args().jobs
    with temporary_neo4j() as neo4j:
        neo4j.load(Case(jobs, giant=False, calendars=True, teams=True).draft())
        table(f"{jobs:,} jobs", ["command", "seconds", "over a first sync"], rows(neo4j))


if __name__ == "__main__":
    main()
