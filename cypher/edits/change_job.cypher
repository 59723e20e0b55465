// Change properties of an activity or a deliverable. A null removes one.
// :param {id: 'walls', properties: {work_hours: 60, deadline: null}}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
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
CALL (graph, job) {
  WITH * WHERE job IS NOT NULL
  SET job.id = job.id
  WITH coalesce(toLower(trim(toStringOrNull(job.done))) IN ['true', 'yes', '1'], job.actual_finish IS NOT NULL) AND coalesce(graph.format > 1, true) AS was_done
  SET job += coalesce($properties, {}), job.id = $id

  // Work that is reopened has not finished after all. In a graph of format 1, that date would be somebody's own.
  FOREACH (_ IN CASE
    WHEN was_done AND 'done' IN keys($properties) AND NOT 'actual_finish' IN keys($properties)
      AND (job.done IS NULL OR NOT coalesce(toLower(trim(toStringOrNull(job.done))) IN ['true', 'yes', '1'], job.actual_finish IS NOT NULL)) THEN [1]
  END | REMOVE job.actual_finish, job.ppneo_finish_stamp)
  WITH [job] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN DISTINCT CASE WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id." END AS refused
