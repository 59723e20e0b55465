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
      WITH [way IN [(activity)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
        + [(activity)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
        WHERE all(doer IN [way.role] WHERE CASE
          WHEN NOT graph.only_label IN labels(doer) THEN false
          WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
          WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN doer:PpneoWritten
          WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN doer:PpneoWritten
          WHEN doer.component IS NULL THEN true
          WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
            OR EXISTS { (:PpneoSchedule {component: doer.component}) }
            OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
          ELSE false
        END)] AS ways
      WITH ways, head([type IN ['ASSIGNED_TO', 'CAN_BE_DONE_BY', 'OWNS'] WHERE type IN [way IN ways | way.type]]) AS deciding
      UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = activity.chosen_role) | way.role] AS doer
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
