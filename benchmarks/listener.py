"""What the listener costs the users' own writes: the same commits on two servers, of which one has loaded it."""

import argparse
import random
import time
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from benchmarks.bench import Bench, run_ppneo, temporary_neo4j
from benchmarks.markdown import table
from benchmarks.service import load_and_sync
from ppneo.plan.generator import generate

SET_VALUE = "UNWIND $ids AS id MATCH (n:Activity {id: id}) SET n.work_hours = $number"
ADD_JOB = """
UNWIND $ids AS id MATCH (n:Activity {id: id})
CREATE (:Activity {id: randomUUID(), work_hours: $number})-[:DEPENDS_ON]->(n)
"""
FOREIGN = "UNWIND $ids AS id CREATE (:Invoice {id: id, amount: $number})"


class Commit(NamedTuple):
    description: str
    statement: str
    nodes: int
    repeats: int


COMMITS = [
    Commit("Change one value", SET_VALUE, 1, 3000),
    Commit("Add a job and a link", ADD_JOB, 1, 1500),
    Commit("Change 500 values", SET_VALUE, 500, 200),
    Commit("Change 20,000 values", SET_VALUE, 20_000, 20),
    Commit("Add one foreign node", FOREIGN, 1, 1500),
    Commit("Add 20,000 foreign nodes", FOREIGN, 20_000, 20),
]
_REPEATS_BETWEEN_CLEARINGS = 100


def row(commit: Commit, servers: list[Bench], ids: list[str]) -> list[object]:
    """The median milliseconds on each server, which take turns. The first third warms them up, and is not counted."""
    rng = random.Random(0)
    seconds: dict[Bench, list[float]] = {server: [] for server in servers}
    for repeat in range(commit.repeats * 3 // 2):
        values = {"ids": rng.sample(ids, commit.nodes), "number": rng.uniform(1, 16)}
        for server in rng.sample(servers, len(servers)):
            if repeat % _REPEATS_BETWEEN_CLEARINGS == 0:
                # A service would take the marks away. With many waiting, the listener would leave no more.
                server.run("MATCH (mark:PpneoEdit) DELETE mark")
            started = time.perf_counter()
            server.run(commit.statement, **values)
            seconds[server].append(time.perf_counter() - started)
    without, with_listener = (1000 * median(seconds[server][-commit.repeats :]) for server in servers)
    return [commit.description, without, with_listener, with_listener / without]


def rows(jobs: int, refuse_cycles: bool) -> Iterator[list[object]]:
    plan = generate(jobs, 1, 100)
    with temporary_neo4j(plugin=False) as without:
        load_and_sync(without, plan)
        with temporary_neo4j() as with_listener:
            load_and_sync(with_listener, plan)
            run_ppneo("plugin", "refuse-cycles", "on" if refuse_cycles else "off")
            ids = [id for (id,) in without.run("MATCH (n:Activity) RETURN n.id")]
            for commit in COMMITS:
                yield row(commit, [without, with_listener], ids)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=30_000)
    parser.add_argument("--refuse-cycles", action="store_true")
    arguments = parser.parse_args()
    columns = ["commit", "without, ms", "with the listener", "ratio"]
    table("The users' writes", columns, rows(arguments.jobs, arguments.refuse_cycles))


if __name__ == "__main__":
    main()
