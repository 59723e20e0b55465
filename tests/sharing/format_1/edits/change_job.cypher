// Change properties of an activity or a deliverable. A null removes one.
// :param {id: 'walls', properties: {work_hours: 60, deadline: null}}
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})
CALL (job) {
  WITH * WHERE job IS NOT NULL
  SET job += coalesce($properties, {}), job.id = $id
  WITH [n IN [job] WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN DISTINCT CASE WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id." END AS refused
