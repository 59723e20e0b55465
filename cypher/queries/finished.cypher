// Finished: what got done from one day to another, with its estimate beside the hours spent, and whether it was on time.
// :param {from: '2027-01-04', to: '2027-01-10', timezone: 'UTC'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (job:Activity)
WHERE job.actual_finish IS NOT NULL AND NOT job:Problem AND coalesce(toLower(trim(toStringOrNull(job.done))) IN ['true', 'yes', '1'], job.actual_finish IS NOT NULL) AND CASE
  WHEN NOT graph.only_label IN labels(job) THEN false
  WHEN job:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(job) + labels(job) WHERE name IN graph.result_names) THEN false
  WHEN EXISTS { (job)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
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
  WITH [(job)-[:ASSIGNED_TO]->(assignee:Role) WHERE CASE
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
       [(job)-[:CAN_BE_DONE_BY]->(candidate:Role) WHERE CASE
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
    WHEN candidates <> [] THEN [candidate IN candidates WHERE candidate.id = job.chosen_role]
    ELSE [(job)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) WHERE CASE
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
