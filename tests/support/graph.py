"""A real Neo4j, seen as a user sees it: through a driver and plain Cypher."""

from contextlib import contextmanager, suppress
from datetime import UTC

import neo4j

import ppneo
from ppneo.checking import nodes, rules
from ppneo.formats.json_output import write_plan
from ppneo.formats.json_plan import parse_plan
from ppneo.plan.draft import Draft
from ppneo.store import views
from ppneo.store.database import Database
from ppneo.store.schema import initialise
from ppneo.store.transfer import load_plan, store_plan
from tests.support.plans import NOW
from tests.support.processes import eventually

RESULTS = (
    *("start", "finish", "segments", "due", "dependent_work_hours", "dependent_roles", "earliest_finish"),
    *("critical_path_via", "latest_finish", "late_hours", "problem", "chosen_role"),
)


def native(value):
    """A value from the driver, with Python's own times in place of Neo4j's."""
    if isinstance(value, list):
        return list(map(native, value))
    return value.to_native() if hasattr(value, "to_native") else value


class Graph:
    """A test's view of one database. `driver` is a user's connection to it, and `database` is ppneo's own."""

    def __init__(self, address, driver, database):
        self.address, self.driver, self.database = address, driver, database

    @classmethod
    @contextmanager
    def opened(cls, address, monkeypatch):
        """Connect, and make the environment name this database, so that commands use it too."""
        monkeypatch.setenv("NEO4J_URI", address.uri)
        monkeypatch.setenv("NEO4J_PASSWORD", address.password)
        login = address.username, address.password
        with (
            neo4j.GraphDatabase.driver(address.uri, auth=login, notifications_min_severity="OFF") as driver,
            Database(address) as database,
        ):
            yield cls(address, driver, database)

    @classmethod
    @contextmanager
    def emptied(cls, address, monkeypatch):
        """As `opened`, after deleting every node. The indexes and constraints stay."""
        with cls.opened(address, monkeypatch) as graph:
            graph.run("MATCH (n) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 500 ROWS")
            yield graph

    def run(self, cypher, **parameters):
        """The rows of a statement, as tuples."""
        with self.driver.session() as session:
            return [tuple(row) for row in session.run(cypher, parameters)]

    def one(self, cypher, **parameters):
        """The first value of a statement's first row."""
        return self.run(cypher, **parameters)[0][0]

    def drop_schema(self):
        for (name,) in self.run("SHOW CONSTRAINTS YIELD name"):
            self.run(f"DROP CONSTRAINT {name}")
        for (name,) in self.run("SHOW RANGE INDEXES YIELD name"):
            self.run(f"DROP INDEX {name}")

    def load(self, plan):
        """Store a `Draft` or a JSON plan, without scheduling it."""
        initialise(self.database)
        store_plan(self.database, plan if isinstance(plan, Draft) else parse_plan(plan, "plan"))

    def sync(self, **options):
        """Sync, at the tests' usual now unless another is given."""
        with ppneo.connect() as connection:
            return connection.sync(**{"now": NOW} | options)

    def edit(self, name, /, **values):
        with ppneo.connect() as connection:
            connection.edit(name, **values)

    def violations(self):
        """What `ppneo check` finds wrong with the stored schedule."""
        rows = views.nodes_as_text(self.database, nodes.PROPERTIES)
        return rules.Check(nodes.link(rows, UTC)).violations()

    def results(self):
        """Every stored result but `component`, in the shape that `ppneo.schedule` gives."""
        rows = self.run(
            """
            MATCH (n:Activity|Deliverable)
            RETURN n.id, [name IN $names | n[name]], n:Critical, n:Late, n:Problem,
                   [(n)-[wait:WAITS_FOR]->(other) | [other.id, wait.reason]],
                   COLLECT { MATCH (n)-[:INTERRUPTED_BY]->(other) RETURN other.id ORDER BY other.id }, n.ppneo_clash
            """,
            names=RESULTS,
        )
        jobs = {}
        for id, values, critical, late, problem, waits, interrupted_by, clash in rows:
            jobs[id] = job = dict(zip(RESULTS, native(values), strict=True))
            if len(waits) == 1:
                job["waits_for"], job["reason"] = waits[0]
            else:
                # Several are a fault. They are kept as a list, which equals no expected result.
                job["waits_for"], job["reason"] = waits or None, None
            job |= {"critical": critical, "interrupted_by": interrupted_by, "clash": clash}
            assert (late, problem) == (job["late_hours"] is not None, job["problem"] is not None), id
        return jobs

    def plan(self):
        """All that is not a result or ppneo's own bookkeeping."""
        found = self.run(
            """
            MATCH (n:!(PpneoSchedule|PpneoSingleton|PpneoRun|PpneoEdit))
            RETURN elementId(n),
                   [label IN labels(n) WHERE NOT label IN ['Critical', 'Late', 'Problem', 'PpneoWritten']],
                   [name IN keys(n) WHERE NOT name IN $names | [name, n[name]]],
                   [(n)-[link:!WAITS_FOR&!INTERRUPTED_BY]->() | [elementId(link), properties(link)]]
            """,
            names=[*RESULTS, "component", "partition", "ppneo_mate", "ppneo_clash", "ppneo_work"],
        )
        return {id: [sorted(map(repr, part)) for part in parts] for id, *parts in found}

    def components(self):
        """The ids of the jobs and roles, in a set for each stored `component`."""
        rows = self.run("MATCH (n:Activity|Deliverable|Role) WITH n.component AS key, collect(n.id) AS ids RETURN ids")
        return {frozenset(ids) for (ids,) in rows}

    def fresh(self, folder, now=NOW):
        """What the stored plan gives when it is scheduled from a file, with no history."""
        write_plan(load_plan(self.database), folder / "fresh.json")
        return comparable(ppneo.schedule(folder / "fresh.json", now=now))

    def converges(self, folder, now=NOW):
        """Wait for the schedule of a fresh start, and check it."""
        expected = self.fresh(folder, now)
        eventually(lambda: self.is_whole() and self._has_results(expected), every=0.2)
        assert self._violations_between_writes() == []

    def _violations_between_writes(self):
        """An idle service splits the components that edits have disconnected, so it may be writing again."""
        found = []

        def is_read_between_writes():
            found[:] = self.violations()
            return not any("is being written" in violation for violation in found)

        eventually(is_read_between_writes, every=0.2)
        return found

    def _has_results(self, expected):
        """Whether these are the stored results. A read in the middle of a write may fail, which counts as no."""
        with suppress(AssertionError, neo4j.exceptions.Neo4jError):
            return self.results() == expected

    def is_whole(self):
        """Whether no write is under way, no edit is waiting, and every job and role has its component."""
        return self.one(
            """
            RETURN NOT EXISTS { (s:Schedule) WHERE s.writing } AND NOT EXISTS { (:PpneoEdit) }
               AND NOT EXISTS { (n:Activity|Deliverable|Role) WHERE n.component IS NULL }
            """
        )


def comparable(jobs):
    """The rows of `ppneo.schedule` by id, with only the results in them."""
    inputs = {"id", "name", "kind", "role", "roles", "actual_start", "actual_finish"}
    return {job["id"]: {name: job[name] for name in job.keys() - inputs} for job in jobs}
