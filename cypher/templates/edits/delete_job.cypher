// Delete a job. A deliverable that is not empty goes only if `contents` is true, with all that is inside it.
// :param {id: 'garden', contents: true}
@public_graph
WITH graph, COLLECT {
  MATCH (:Activity|Deliverable {id: $id})<-[:PRODUCES|PART_OF*0..]-(inner)
  MATCH (inner)-[*0..1]-(n:Activity|Deliverable|Role)
  WITH n WHERE NOT @in_plan(n)
  RETURN n
} AS foreign
OPTIONAL MATCH (job:Activity|Deliverable {id: $id}) WHERE NOT job IN foreign
WITH foreign, job, COLLECT {
  MATCH down = (job)<-[:PRODUCES|PART_OF*0..]-(inner)
  WHERE all(n IN nodes(down) WHERE n:Activity|Deliverable AND NOT n IN foreign)
  RETURN DISTINCT inner
} AS jobs LIMIT 1
WITH foreign, jobs, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN size(jobs) > 1 AND NOT coalesce($contents, false) THEN
    "'" + $id + "' has " + (size(jobs) - 1) + ' jobs inside; move them out, or set contents to true.'
END AS refused
CALL (foreign, jobs, refused) {
  WITH * WHERE refused IS NULL
  WITH jobs, COLLECT {
    UNWIND jobs AS job MATCH (job)--(near:Activity|Deliverable|Role) WHERE NOT near IN foreign RETURN DISTINCT near
  } AS neighbours
  WITH jobs, jobs + neighbours AS touched
  @mark_edit(touched)
  FOREACH (job IN jobs | DETACH DELETE job)
}
RETURN refused
