// Add a deliverable: a part of another, or a project if it has no parent.
// :param {id: 'shed', parent: 'house', owner: 'gardener', properties: {name: 'Shed'}}
WITH ['job ' + toStringOrNull($id)] AS ids
@lock_ids(ids)
@public_graph
WITH graph, COLLECT {
  MATCH (n:Deliverable|Role) WHERE n.id IN [$parent, $owner]
  WITH n WHERE NOT @in_plan(n)
  RETURN n
} AS foreign
OPTIONAL MATCH (taken:Activity|Deliverable {id: $id}) WHERE @in_scope(taken)
OPTIONAL MATCH (whole:Deliverable {id: $parent}) WHERE NOT whole IN foreign
OPTIONAL MATCH (role:Role {id: $owner}) WHERE NOT role IN foreign
WITH graph, whole, role, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN taken IS NOT NULL THEN "The id '" + $id + "' is taken; choose another."
  WHEN whole IS NULL AND $parent IS NOT NULL THEN "There is no deliverable '" + $parent + "'; add it first."
  WHEN role IS NULL AND $owner IS NOT NULL THEN "There is no role '" + $owner + "'; add it first."
END AS refused LIMIT 1
CALL (graph, whole, role, refused) {
  WITH * WHERE refused IS NULL
  CREATE (job:Deliverable)
  SET job += coalesce($properties, {}), job.id = $id, job.ppneo_made = true,
      job.component = coalesce(whole.component, role.component)
  @add_plan_label(job)
  FOREACH (_ IN CASE WHEN whole IS NOT NULL THEN [1] END | CREATE (job)-[:PART_OF]->(whole))
  FOREACH (_ IN CASE WHEN role IS NOT NULL THEN [1] END | CREATE (role)-[:OWNS]->(job))
  WITH [job, whole, role] AS touched
  @mark_edit(touched)
}
RETURN refused
