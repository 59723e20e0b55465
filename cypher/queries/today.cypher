// Today: seven days of a person's work from its next start, with the hours that are left and who waits for it.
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
  AND activity.start IS NOT NULL AND coalesce(graph.only_label IN labels(activity), true) AND (activity:PpneoWritten OR graph.result_names IS NULL)
WITH graph, person, collect(DISTINCT activity) AS jobs, min(activity.start) + duration('P7D') AS until
UNWIND [job IN jobs WHERE job.start < until] AS job

// Those wait who do the next step of its sequence, or the first work of what depends on it or on a deliverable around it.
CALL (graph, person, job) {
  CALL (job) {
    MATCH (job)-[:PRODUCES|PART_OF*0..]->()<-[:DEPENDS_ON]-(dependent)<-[:PRODUCES|PART_OF*0..]-(next:Activity)
    WHERE next.start = dependent.start
    RETURN next
    UNION
    MATCH (job)-[:PRODUCES|PART_OF*0..]->(step)-[:PRODUCES|PART_OF]->(whole:Deliverable)<-[:PRODUCES]-(next:Activity)
    WHERE NOT toLower(trim(coalesce(toStringOrNull(whole.sequential), ''))) IN ['false', 'no', '0']
      AND next <> job AND next.start >= step.finish
    RETURN next ORDER BY next.start, next.id LIMIT 1
  }
  WITH next WHERE coalesce(graph.only_label IN labels(next), true) AND (next:PpneoWritten OR graph.result_names IS NULL)
  UNWIND COLLECT {
    WITH [way IN [(next)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
      + [(next)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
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
    UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = next.chosen_role) | way.role] AS doer
    RETURN DISTINCT doer ORDER BY doer.id
  } AS waiting_role
  OPTIONAL MATCH (holder:Person)-[:HAS_ROLE]->(waiting_role) WHERE coalesce(graph.only_label IN labels(holder), true)
  WITH coalesce(holder, waiting_role) AS waiter WHERE waiter <> person
  WITH DISTINCT coalesce(toStringOrNull(waiter.name), toStringOrNull(waiter.id)) AS name ORDER BY name
  RETURN collect(name) AS waiting
}
WITH job, until, waiting, coalesce(head(COLLECT {
  MATCH (job)-[:PRODUCES|PART_OF*]->(top:Deliverable)
  WHERE coalesce(graph.only_label IN labels(top), true) AND NOT EXISTS { (top)-[:PART_OF]->(above:Deliverable) WHERE coalesce(graph.only_label IN labels(above), true) }
  RETURN top
}), job) AS project, coalesce(job.segments, [job.start, job.finish]) AS times
UNWIND [at IN range(0, size(times) - 2, 2) WHERE times[at] < until] AS at
RETURN times[at] AS start,
       times[at + 1] AS stop,
       job.id AS id,
       job.name AS name,
       project.id AS project,
       round(CASE
         WHEN job.ppneo_work IS NOT NULL THEN
           reduce(seconds = 0, place IN range(1, size(job.ppneo_work), 2) | seconds + toInteger(job.ppneo_work[place])) / 3600.0
         ELSE coalesce(toFloatOrNull(job.remaining_hours), head([
           unspent IN [toFloatOrNull(coalesce(job.work_hours, job.duration_hours)) - coalesce(toFloatOrNull(job.spent_hours), 0)]
           WHERE unspent > 0
         ]), 0.0)
       END, 2) AS hours_left,
       waiting
ORDER BY start, stop, id
