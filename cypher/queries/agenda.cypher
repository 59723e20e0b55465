// Agenda: what a person works on, in order. An interrupted activity has a row for each stretch.
// :param {person: 'installer'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (person:Person {id: $person})-[:HAS_ROLE]->(role:Role)
WHERE coalesce(graph.only_label IN labels(person), true)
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
WITH DISTINCT graph, role, activity AS job
WHERE job.start IS NOT NULL AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH role, job, coalesce(job.segments, [job.start, job.finish]) AS times
UNWIND range(0, size(times) - 2, 2) AS at
RETURN times[at] AS start, times[at + 1] AS stop, job.id AS id, job.name AS name, role.id AS role, job:Critical AS critical
ORDER BY start, stop, id
