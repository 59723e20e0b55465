// Delete a role. Its work stays, with no role.
// :param {id: 'gardener'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  MATCH (:Role {id: $id})-[*0..1]-(n:Activity|Deliverable|Role)
  WITH n WHERE NOT CASE
    WHEN NOT graph.only_label IN labels(n) THEN false
    WHEN n:PpneoWritten OR graph.result_names IS NULL THEN true
    WHEN any(name IN keys(n) + labels(n) WHERE name IN graph.result_names) THEN n:PpneoWritten
    WHEN EXISTS { (n)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN n:PpneoWritten
    WHEN n.component IS NULL THEN true
    WHEN toStringOrNull(n.component) =~ '[0-9a-f]{16}' THEN n.ppneo_made IS NOT NULL
      OR EXISTS { (:PpneoSchedule {component: n.component}) }
      OR EXISTS { (mark:PpneoEdit) WHERE n.component IN mark.components }
    ELSE false
  END
  RETURN n
} AS foreign
OPTIONAL MATCH (role:Role {id: $id}) WHERE NOT role IN foreign
WITH foreign, role, CASE WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused LIMIT 1
CALL (foreign, role) {
  WITH * WHERE role IS NOT NULL
  WITH role, [role] + [(role)--(job:Activity|Deliverable) WHERE NOT job IN foreign | job] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
  DETACH DELETE role
}
RETURN refused
