// Change properties of a role. A null removes one.
// :param {id: 'gardener', properties: {hours_per_week: 32}}
OPTIONAL MATCH (role:Role {id: $id})
CALL (role) {
  WITH * WHERE role IS NOT NULL
  SET role += coalesce($properties, {}), role.id = $id
  WITH [n IN [role] WHERE n IS NOT NULL] AS touched
  CREATE (:PpneoEdit {at: datetime(), nodes: [n IN touched | id(n)], components: [n IN touched | coalesce(n.component, 'unsynced')]})
}
RETURN DISTINCT CASE WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused
