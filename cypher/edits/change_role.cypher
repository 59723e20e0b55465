// Change properties of a role. A null removes one.
// :param {id: 'gardener', properties: {hours_per_week: 32}}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (role:Role {id: $id})
WHERE CASE
  WHEN NOT graph.only_label IN labels(role) THEN false
  WHEN role:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(role) + labels(role) WHERE name IN graph.result_names) THEN role:PpneoWritten
  WHEN EXISTS { (role)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN role:PpneoWritten
  WHEN role.component IS NULL THEN true
  WHEN toStringOrNull(role.component) =~ '[0-9a-f]{16}' THEN role.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: role.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE role.component IN mark.components }
  ELSE false
END
CALL (role) {
  WITH * WHERE role IS NOT NULL
  SET role += coalesce($properties, {}), role.id = $id
  WITH [role] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN DISTINCT CASE WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused
