"""Seeded edits of a stored plan: through the edit statements, and in plain Cypher that marks nothing."""

import random
from contextlib import suppress

from neo4j.exceptions import ConstraintError, TransientError

from ppneo import PpneoError
from tests.support.plans import at

LINK_TYPES = ("FS", "SS", "FF", "SF")
JOB = "MATCH (n:Activity|Deliverable {id: $job})"
PLAIN_EDITS = [
    "MATCH (n:Activity {id: $activity}) SET n.work_hours = $number - 1",
    "MATCH (n:Activity {id: $activity}) SET n.done = $number > 4, n.position = $number",
    "MATCH (n:Role {id: $role}) SET n.hours_per_week = 8 * $number",
    "MATCH (n:Activity {id: $activity}) SET n = {id: n.id, work_hours: $number}",
    "MATCH (n:Activity {id: $activity}) SET n.id = $new",
    "MATCH (n:Activity {id: $activity}) DETACH DELETE n CREATE (:Activity {id: $activity, work_hours: 3})",
    "MATCH (r:Role {id: $role}) CREATE (:Activity {id: $new, work_hours: $number})-[:ASSIGNED_TO]->(r)",
    "CREATE (:Deliverable {id: $new})",
    "MATCH (r:Role {id: $role}) MERGE (c:Calendar {id: 'office'}) MERGE (r)-[:FOLLOWS]->(c)",
    "MATCH (c:Calendar) SET c.days_off = [date('2027-01-04') + duration({days: $number})]",
    "MATCH (n:Activity {id: $activity}), (r:Role {id: $role}) CREATE (n)-[:ASSIGNED_TO {units: 0.5}]->(r)",
    "MATCH (:Activity {id: $activity})-[link:ASSIGNED_TO]->() SET link.units = 1.0 / (1 + $number % 2)",
    "MATCH (r:Role {id: $role}) MERGE (p:Person {id: 'somebody'}) MERGE (p)-[:HAS_ROLE]->(r)",
    "MATCH (p:Person {id: 'somebody'}), (c:Calendar {id: 'office'}) MERGE (p)-[:FOLLOWS]->(c)",
    f"{JOB} SET n.deadline = datetime($time), n.priority = $number % 3",
    f"{JOB}, (other:Deliverable {{id: $deliverable}}) CREATE (n)-[:DEPENDS_ON]->(other)",
    f"{JOB}-[link:DEPENDS_ON|PRODUCES|PART_OF|OWNS]-() DELETE link",
    f"{JOB} DETACH DELETE n",
]


class Editor:
    """Makes random edits. One that Neo4j or ppneo refuses is passed over."""

    def __init__(self, graph, seed):
        self._graph, self._rng = graph, random.Random(seed)

    def _draw(self):
        """Values for one edit: some ids from the stored plan, a number, a time and an id that is not yet in use."""
        rng, values = self._rng, {}
        for label in ("Activity", "Deliverable", "Role"):
            ids = self._graph.one(f"RETURN COLLECT {{ MATCH (n:{label}) RETURN n.id ORDER BY n.id }}")
            values[label.lower()] = rng.choice(ids)
        values["other_role"] = rng.choice(ids)
        values["job"] = values[rng.choice(["activity", "deliverable"])]
        values["number"] = rng.randint(0, 9)
        values["time"] = at(rng.randint(0, 900))
        values["new"] = f"n{rng.getrandbits(32)}"
        return values

    def plain(self):
        """An edit in plain Cypher, which the service has to find by a sweep."""
        with suppress(ConstraintError, TransientError):
            self._graph.run(self._rng.choice(PLAIN_EDITS), **self._draw())

    def marked(self):
        """One of ppneo's own edits, which leaves a mark for the service."""
        drawn = self._draw()
        activity, deliverable, role, job = drawn["activity"], drawn["deliverable"], drawn["role"], drawn["job"]
        number, time, new = drawn["number"], drawn["time"], drawn["new"]
        link_type = LINK_TYPES[number % len(LINK_TYPES)]
        name, values = self._rng.choice(
            [
                ("add_activity", {"id": new, "deliverable": deliverable, "work_hours": number}),
                ("add_activity", {"id": new, "role": role, "work_hours": number, "fixed_start": time}),
                ("add_deliverable", {"id": new, "parent": deliverable, "owner": role}),
                ("add_role", {"id": new, "person": "somebody"}),
                ("change_job", {"id": activity, "work_hours": number, "spent_hours": number // 3}),
                ("change_job", {"id": job, "deadline": time, "priority": number % 3 or None}),
                ("change_job", {"id": deliverable, "sequential": number > 4, "release_at": time}),
                ("change_role", {"id": role, "hours_per_week": 8 + number}),
                ("finish_activity", {"id": activity}),
                ("assign_job", {"id": job, "role": role if number else None}),
                ("move_job", {"id": job, "parent": deliverable if number else None}),
                ("reorder_job", {"id": activity}),
                ("add_dependency", {"id": activity, "on": deliverable}),
                ("add_dependency", {"id": job, "on": activity, "type": link_type, "lag_hours": 4 * number - 9}),
                ("log_work", {"id": activity, "hours": number, "remaining_hours": number // 2 or None}),
                ("finish_activity", {"id": activity, "at": time}),
                ("change_role", {"id": role, "capacity": 1 + number % 3, "calendar": "office" if number > 4 else None}),
                ("assign_job", {"id": activity, "roles": [{"id": role, "units": 0.5}, drawn["other_role"]]}),
                ("set_candidates", {"id": activity, "candidates": [role, drawn["other_role"]][: number % 3]}),
                ("hand_over", {"id": role, "to": drawn["other_role"]}),
                ("add_calendar", {"id": "office"}),
                ("add_days_off", {"id": "office", "days": time[:10]}),
                ("give_role", {"id": role, "person": "somebody"}),
                ("set_person_calendar", {"id": "somebody", "calendar": "office" if number > 2 else None}),
                ("delete_job", {"id": job, "contents": number > 7}),
                ("delete_role", {"id": role if number > 6 else "nobody"}),
            ]
        )
        with suppress(PpneoError):
            self._graph.edit(name, **values)

    def either(self):
        edit = self._rng.choice([self.plain, self.marked])
        edit()
