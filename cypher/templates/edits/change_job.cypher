// Change properties of an activity or a deliverable. A null removes one.
// :param {id: 'walls', properties: {work_hours: 60, deadline: null}}
@public_graph
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
WHERE @in_plan(job)
CALL (graph, job) {
  WITH * WHERE job IS NOT NULL
  SET job.id = job.id
  WITH @is_done(job) AND coalesce(graph.format > 1, true) AS was_done
  SET job += coalesce($properties, {}), job.id = $id

  // Work that is reopened has not finished after all. In a graph of format 1, that date would be somebody's own.
  FOREACH (_ IN CASE
    WHEN was_done AND 'done' IN keys($properties) AND NOT 'actual_finish' IN keys($properties)
      AND (job.done IS NULL OR NOT @is_done(job)) THEN [1]
  END | REMOVE job.actual_finish, job.ppneo_finish_stamp)
  WITH [job] AS touched
  @mark_edit(touched)
}
RETURN DISTINCT CASE WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id." END AS refused
