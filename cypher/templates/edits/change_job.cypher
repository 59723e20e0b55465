// Change properties of an activity or a deliverable. A null removes one.
// :param {id: 'walls', properties: {work_hours: 60, deadline: null}}
@public_graph
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
WHERE @in_plan(job)
CALL (job) {
  WITH * WHERE job IS NOT NULL
  SET job += coalesce($properties, {}), job.id = $id
  WITH [job] AS touched
  @mark_edit(touched)
}
RETURN DISTINCT CASE WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id." END AS refused
