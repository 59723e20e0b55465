"""What the listener costs the users' own writes: the same commits on two servers, of which one has loaded it."""

import argparse
import random
import time
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

import neo4j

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
    Commit("Change one value", SET_VALUE, 1, 2000),
    Commit("Add a job and a link", ADD_JOB, 1, 1000),
    Commit("Change 500 values", SET_VALUE, 500, 200),
    Commit("Change 20,000 values", SET_VALUE, 20_000, 20),
    Commit("Add one foreign node", FOREIGN, 1, 1000),
    Commit("Add 20,000 foreign nodes", FOREIGN, 20_000, 20),
]
_REPEATS_BETWEEN_CLEARINGS = 100


class Way(NamedTuple):
    """A server, and whether the commit tells its listener not to look. Neo4j then still prepares what it would see."""

    server: Bench
    is_unseen: bool = False

    def seconds(self, statement: str, values: dict[str, object]) -> float:
        query = neo4j.Query(statement, metadata={"ppneo_results_only" if self.is_unseen else "benchmark": True})
        started = time.perf_counter()
        self.server.run(query, **values)
        return time.perf_counter() - started


def row(commit: Commit, without: Bench, with_listener: Bench, ids: list[str]) -> list[object]:
    """The median milliseconds of each way, which take turns. As many commits before those warm the servers up."""
    rng = random.Random(0)
    # The server without commits twice as well, so that both are equally warm and their plans grow alike.
    plain, unseen, marked = Way(without), Way(with_listener, is_unseen=True), Way(with_listener)
    ways = [plain, Way(without, is_unseen=True), unseen, marked]
    seconds: dict[Way, list[float]] = {way: [] for way in ways}
    for repeat in range(2 * commit.repeats):
        if repeat % _REPEATS_BETWEEN_CLEARINGS == 0:
            # A service would take the marks away. With many waiting, the listener would leave no more.
            with_listener.run("MATCH (mark:PpneoEdit) DELETE mark")
        for way in rng.sample(ways, len(ways)):
            values = {"ids": rng.sample(ids, commit.nodes), "number": rng.uniform(1, 16)}
            seconds[way].append(way.seconds(commit.statement, values))
    ms = {way: 1000 * median(times[commit.repeats :]) for way, times in seconds.items()}
    return [commit.description, ms[plain], ms[marked], ms[marked] / ms[plain], ms[unseen] / ms[plain]]


def rows(jobs: int, refuse_cycles: bool) -> Iterator[list[object]]:
    plan = generate(jobs, 1, 100)
    with temporary_neo4j(plugin=False) as without:
        load_and_sync(without, plan)
        with temporary_neo4j() as with_listener:
            load_and_sync(with_listener, plan)
            run_ppneo("plugin", "refuse-cycles", "on" if refuse_cycles else "off")
            ids = [id for (id,) in without.run("MATCH (n:Activity) RETURN n.id")]
            for commit in COMMITS:
                yield row(commit, without, with_listener, ids)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=30_000)
    parser.add_argument("--refuse-cycles", action="store_true")
    arguments = parser.parse_args()
    columns = ["commit", "without, ms", "with the listener", "ratio", "that of a listener that does nothing"]
    table("The users' writes", columns, rows(arguments.jobs, arguments.refuse_cycles))


if __name__ == "__main__":
    main()
