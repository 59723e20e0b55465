// Delete a job. A deliverable that is not empty goes only if `contents` is true, with all that is inside it.
// :param {id: 'garden', contents: true}
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
WITH job, COLLECT { MATCH (job)<-[:PRODUCES|PART_OF*0..]-(inner:Activity|Deliverable) RETURN DISTINCT inner } AS jobs LIMIT 1
WITH jobs, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN size(jobs) > 1 AND NOT coalesce($contents, false) THEN
    "'" + $id + "' has " + (size(jobs) - 1) + ' jobs inside; move them out, or set contents to true.'
END AS refused
CALL (jobs, refused) {
  WITH * WHERE refused IS NULL
  WITH jobs, COLLECT { UNWIND jobs AS job MATCH (job)--(near:Activity|Deliverable|Role) RETURN DISTINCT near } AS neighbours
  WITH jobs, [n IN jobs + neighbours WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
  FOREACH (job IN jobs | DETACH DELETE job)
}
RETURN refused
