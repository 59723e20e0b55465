// Delete a role. Its work stays, with no role.
// :param {id: 'gardener'}
@public_graph
WITH graph, COLLECT {
  MATCH (:Role {id: $id})-[*0..1]-(n:Activity|Deliverable|Role)
  WITH n WHERE NOT @in_plan(n)
  RETURN n
} AS foreign
OPTIONAL MATCH (role:Role {id: $id}) WHERE NOT role IN foreign
WITH foreign, role, CASE WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused LIMIT 1
CALL (foreign, role) {
  WITH * WHERE role IS NOT NULL
  WITH role, [role] + [(role)--(job:Activity|Deliverable) WHERE NOT job IN foreign | job] AS touched
  @mark_edit(touched)
  DETACH DELETE role
}
RETURN refused
