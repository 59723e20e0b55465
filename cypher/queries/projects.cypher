// Projects: when each ends, when it could if no role were ever busy, and how much work is left.
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
MATCH (project:Activity|Deliverable)
WHERE NOT EXISTS {
  (project)-[:PRODUCES|PART_OF]->(whole:Deliverable) WHERE coalesce(graph.only_label IN labels(whole), true)
} AND CASE
  WHEN NOT graph.only_label IN labels(project) THEN false
  WHEN project:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(project) + labels(project) WHERE name IN graph.result_names) THEN project:PpneoWritten
  WHEN EXISTS { (project)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN project:PpneoWritten
  WHEN project.component IS NULL THEN true
  WHEN toStringOrNull(project.component) =~ '[0-9a-f]{16}' THEN project.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: project.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE project.component IN mark.components }
  ELSE false
END
CALL (graph, project) {
  MATCH (project)<-[:PRODUCES|PART_OF*0..]-(job:Activity|Deliverable)
  WITH DISTINCT job
  WHERE CASE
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
  WITH job, CASE
    WHEN job.ppneo_work IS NOT NULL THEN
      reduce(seconds = 0, place IN range(1, size(job.ppneo_work), 2) | seconds + toInteger(job.ppneo_work[place])) / 3600.0
    ELSE coalesce(toFloatOrNull(job.remaining_hours), head([
      unspent IN [toFloatOrNull(coalesce(job.work_hours, job.duration_hours)) - coalesce(toFloatOrNull(job.spent_hours), 0)]
      WHERE unspent > 0
    ]), 0.0)
  END AS hours
  RETURN count(job) AS jobs,
         count(job.problem) AS problems,
         toFloat(sum(CASE WHEN job:Activity AND hours > 0 AND coalesce(job.finish, job.problem) IS NOT NULL THEN hours END)) AS hours_left
}
RETURN project.id AS id,
       project.name AS name,
       project.start AS start,
       project.earliest_finish AS earliest_finish,
       project.finish AS finish,
       project.deadline AS deadline,
       project.late_hours AS late_hours,
       jobs,
       hours_left,
       problems
ORDER BY finish, id
