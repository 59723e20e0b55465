// Let a job no longer wait for another.
// :param {id: 'plant', on: 'design'}
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})-[link:DEPENDS_ON]->(:Activity|Deliverable {id: $on})
CALL (job, link) {
  WITH * WHERE link IS NOT NULL
  DELETE link
  WITH [n IN [job] WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN DISTINCT CASE WHEN link IS NULL THEN
  "'" + coalesce(toString($id), '') + "' does not depend on '" + coalesce(toString($on), '') + "'; check the ids."
END AS refused
