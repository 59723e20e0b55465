// Agenda: what a person works on, in order. An interrupted activity has a row for each stretch.
// :param {person: 'installer'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (person:Person {id: $person})-[:HAS_ROLE]->(role:Role)
WHERE coalesce(graph.only_label IN labels(person), true)
MATCH (role)-[:ASSIGNED_TO|CAN_BE_DONE_BY|OWNS]-()<-[:PRODUCES*0..1]-(activity:Activity)
WHERE role IN COLLECT {
  UNWIND [(activity)-[:ASSIGNED_TO]->(assignee:Role) | [1, assignee]]
    + [(activity)-[:CAN_BE_DONE_BY]->(candidate:Role) | [2, candidate]]
    + [(activity)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | [3, owner]] AS way
  WITH way[0] AS precedence, way[1] AS doer
  WHERE CASE
    WHEN NOT graph.only_label IN labels(doer) THEN false
    WHEN doer:PpneoWritten OR graph.result_names IS NULL THEN true
    WHEN any(name IN keys(doer) + labels(doer) WHERE name IN graph.result_names) THEN false
    WHEN EXISTS { (doer)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
    WHEN doer.component IS NULL THEN true
    WHEN toStringOrNull(doer.component) =~ '[0-9a-f]{16}' THEN doer.ppneo_made IS NOT NULL
      OR EXISTS { (:PpneoSchedule {component: doer.component}) }
      OR EXISTS { (mark:PpneoEdit) WHERE doer.component IN mark.components }
    ELSE false
  END
  WITH precedence, collect(DISTINCT doer) AS doers ORDER BY precedence LIMIT 1
  UNWIND [doer IN doers WHERE precedence <> 2 OR doer.id = activity.chosen_role] AS doer
  RETURN doer ORDER BY doer.id
}
WITH DISTINCT graph, role, activity AS job
WHERE job.start IS NOT NULL AND coalesce(graph.only_label IN labels(job), true) AND (job:PpneoWritten OR graph.result_names IS NULL)
WITH role, job, coalesce(job.segments, [job.start, job.finish]) AS times
UNWIND range(0, size(times) - 2, 2) AS at
RETURN times[at] AS start, times[at + 1] AS stop, job.id AS id, job.name AS name, role.id AS role, job:Critical AS critical
ORDER BY start, stop, id
