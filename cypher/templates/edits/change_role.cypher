// Change properties of a role. A null removes one.
// :param {id: 'gardener', properties: {hours_per_week: 32}}
@public_graph
OPTIONAL MATCH (role:Role {id: $id})
WHERE @in_plan(role)
CALL (role) {
  WITH * WHERE role IS NOT NULL
  SET role += coalesce($properties, {}), role.id = $id
  WITH [role] AS touched
  @mark_edit(touched)
}
RETURN DISTINCT CASE WHEN role IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused
