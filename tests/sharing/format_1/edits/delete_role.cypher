// Delete a role. Its work stays, with no role.
// :param {id: 'gardener'}
OPTIONAL MATCH (role:Role {id: $id})
WITH role, CASE WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused LIMIT 1
CALL (role) {
  WITH * WHERE role IS NOT NULL
  WITH role, [n IN [role] + [(role)--(job:Activity|Deliverable) | job] WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
  DETACH DELETE role
}
RETURN refused
