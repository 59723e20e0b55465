// Partitions: each part's size, the relationships that leave it, the whole cut, and each person's share in their part.
// :param {}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (n:Person|Role|Deliverable|Activity)
WHERE n.partition IS NOT NULL AND (NOT n:Person OR EXISTS { (n)-[:HAS_ROLE]->(:Role) })
  AND coalesce(graph.only_label IN labels(n), true) AND (n:PpneoWritten OR graph.result_names IS NULL)
WITH graph, n, COUNT {
  (n)-[:HAS_ROLE|OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON|CAN_BE_DONE_BY]-(other:Person|Role|Deliverable|Activity)
  WHERE other.partition <> n.partition AND coalesce(graph.only_label IN labels(other), true) AND (other:PpneoWritten OR graph.result_names IS NULL)
} AS leaving
WITH graph, n.partition AS part, count(n) AS size, collect(CASE WHEN n:Person THEN n END) AS people, sum(leaving) AS leaving
WITH part, size, leaving, COLLECT {
  UNWIND people AS person
  CALL (graph, person) {
    RETURN person AS own
    UNION MATCH (person)-[:HAS_ROLE]->(:Role)-[:OWNS*0..1]->(own:Role|Deliverable) RETURN own
    UNION MATCH (person)-[:HAS_ROLE]->(role:Role)
    MATCH (role)-[:ASSIGNED_TO|CAN_BE_DONE_BY|OWNS]-()<-[:PRODUCES*0..1]-(activity:Activity)
    WHERE role IN COLLECT {
      WITH [(activity)-[:ASSIGNED_TO]->(assignee:Role) WHERE CASE
        WHEN NOT graph.only_label IN labels(assignee) THEN false
        WHEN assignee:PpneoWritten OR graph.result_names IS NULL THEN true
        WHEN any(name IN keys(assignee) + labels(assignee) WHERE name IN graph.result_names) THEN false
        WHEN EXISTS { (assignee)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
        WHEN assignee.component IS NULL THEN true
        WHEN toStringOrNull(assignee.component) =~ '[0-9a-f]{16}' THEN assignee.ppneo_made IS NOT NULL
          OR EXISTS { (:PpneoSchedule {component: assignee.component}) }
          OR EXISTS { (mark:PpneoEdit) WHERE assignee.component IN mark.components }
        ELSE false
      END | assignee] AS assignees,
           [(activity)-[:CAN_BE_DONE_BY]->(candidate:Role) WHERE CASE
             WHEN NOT graph.only_label IN labels(candidate) THEN false
             WHEN candidate:PpneoWritten OR graph.result_names IS NULL THEN true
             WHEN any(name IN keys(candidate) + labels(candidate) WHERE name IN graph.result_names) THEN false
             WHEN EXISTS { (candidate)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
             WHEN candidate.component IS NULL THEN true
             WHEN toStringOrNull(candidate.component) =~ '[0-9a-f]{16}' THEN candidate.ppneo_made IS NOT NULL
               OR EXISTS { (:PpneoSchedule {component: candidate.component}) }
               OR EXISTS { (mark:PpneoEdit) WHERE candidate.component IN mark.components }
             ELSE false
           END | candidate] AS candidates
      UNWIND CASE
        WHEN assignees <> [] THEN assignees
        WHEN candidates <> [] THEN [candidate IN candidates WHERE candidate.id = activity.chosen_role]
        ELSE [(activity)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) WHERE CASE
          WHEN NOT graph.only_label IN labels(owner) THEN false
          WHEN owner:PpneoWritten OR graph.result_names IS NULL THEN true
          WHEN any(name IN keys(owner) + labels(owner) WHERE name IN graph.result_names) THEN false
          WHEN EXISTS { (owner)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
          WHEN owner.component IS NULL THEN true
          WHEN toStringOrNull(owner.component) =~ '[0-9a-f]{16}' THEN owner.ppneo_made IS NOT NULL
            OR EXISTS { (:PpneoSchedule {component: owner.component}) }
            OR EXISTS { (mark:PpneoEdit) WHERE owner.component IN mark.components }
          ELSE false
        END | owner]
      END AS doer
      RETURN DISTINCT doer ORDER BY doer.id
    }
    RETURN activity AS own
  }
  WITH person, own WHERE coalesce(graph.only_label IN labels(own), true)
  WITH person, avg(CASE WHEN own.partition = person.partition THEN 1.0 ELSE 0.0 END) AS share
  RETURN {person: person.id, share: round(share, 3)} ORDER BY person.id
} AS shares
ORDER BY part
WITH collect({part: part, size: size, leaving: leaving, shares: shares}) AS parts, sum(leaving) / 2 AS cut
UNWIND parts AS each
RETURN each.part AS part, each.size AS size, each.leaving AS leaving, cut, each.shares AS shares
