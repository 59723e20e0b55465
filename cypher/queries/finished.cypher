// Finished: what got done from one day to another, with its estimate beside the hours spent, and whether it was on time.
// :param {from: '2027-01-04', to: '2027-01-10', timezone: 'UTC'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity)
WHERE job.actual_finish IS NOT NULL AND NOT job:Problem AND coalesce(toLower(trim(toStringOrNull(job.done))) IN ['true', 'yes', '1'], job.actual_finish IS NOT NULL) AND CASE
  WHEN NOT graph.only_label IN labels(job) THEN false
  WHEN job:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(job) + labels(job) WHERE name IN graph.result_names) THEN job:PpneoWritten
  WHEN EXISTS { (job)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN job:PpneoWritten
  WHEN job.component IS NULL THEN true
  WHEN toStringOrNull(job.component) =~ '[0-9a-f]{16}' THEN job.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: job.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE job.component IN mark.components }
  ELSE false
END
WITH graph, job, job.actual_finish AS written
WITH graph, job, head([text IN [replace(trim(toStringOrNull(written)), ' ', 'T')] | CASE
  WHEN text =~ '\\d{4}-\\d\\d-\\d\\d' THEN datetime({date: date(text) + duration('P1D'), timezone: $timezone})
  WHEN text =~ '\\d{4}-\\d\\d-\\d\\dT[\\d:.]+' THEN datetime({datetime: localdatetime(text), timezone: $timezone})
  WHEN text =~ '\\d{4}-\\d\\d-\\d\\dT.+' THEN datetime(text)
END]) AS finish

// Work that ends at midnight belongs to the day before.
WITH graph, job, finish, date(datetime({datetime: finish, timezone: $timezone}) - duration('PT1S')) AS day
WHERE coalesce(day >= date($from), true) AND coalesce(day <= date($to), true)
WITH graph, job, finish, COLLECT {
  WITH [way IN [(job)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) | {type: type(to_role), role: linked}]
    + [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | {type: 'OWNS', role: owner}]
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
  UNWIND [way IN ways WHERE way.type = deciding AND (deciding <> 'CAN_BE_DONE_BY' OR way.role.id = job.chosen_role) | way.role] AS doer
  RETURN DISTINCT doer ORDER BY doer.id
} AS team, head(COLLECT {
  MATCH (job)-[:PRODUCES|PART_OF*0..]->(whole) WHERE whole.deadline IS NOT NULL AND NOT whole:Problem AND coalesce(graph.only_label IN labels(whole), true)
  WITH whole.deadline AS written
  WITH head([text IN [replace(trim(toStringOrNull(written)), ' ', 'T')] | CASE
    WHEN text =~ '\\d{4}-\\d\\d-\\d\\d' THEN datetime({date: date(text) + duration('P1D'), timezone: $timezone})
    WHEN text =~ '\\d{4}-\\d\\d-\\d\\dT[\\d:.]+' THEN datetime({datetime: localdatetime(text), timezone: $timezone})
    WHEN text =~ '\\d{4}-\\d\\d-\\d\\dT.+' THEN datetime(text)
  END]) AS deadline
  RETURN deadline ORDER BY deadline
}) AS deadline
RETURN job.id AS id,
       job.name AS name,
       coalesce(head(COLLECT {
         MATCH (job)-[:PRODUCES|PART_OF*]->(top:Deliverable)
         WHERE coalesce(graph.only_label IN labels(top), true) AND NOT EXISTS { (top)-[:PART_OF]->(above:Deliverable) WHERE coalesce(graph.only_label IN labels(above), true) }
         RETURN top
       }), job).id AS project,
       [role IN team | role.id] AS roles,
       job.actual_start AS actual_start,
       finish AS actual_finish,
       toFloatOrNull(coalesce(
         head([(job)-[link:CAN_BE_DONE_BY]->(role) WHERE role IN team | link.work_hours]), job.work_hours, job.duration_hours
       )) AS estimate_hours,
       toFloatOrNull(job.spent_hours) AS spent_hours,
       deadline,
       finish <= deadline AS on_time
ORDER BY actual_finish, id
