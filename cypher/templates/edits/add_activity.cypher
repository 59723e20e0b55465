// Add an activity, after the others of its deliverable.
// :param {id: 'paint', deliverable: 'building', role: null, properties: {name: 'Paint', work_hours: 16}}
WITH ['job ' + toStringOrNull($id)] AS ids
@lock_ids(ids)
@public_graph
WITH graph, COLLECT {
  CALL () {
    MATCH (n:Deliverable|Role) WHERE n.id IN [$deliverable, $role] RETURN n
    UNION MATCH (:Deliverable {id: $deliverable})<-[:PRODUCES]-(n:Activity) RETURN n
  }
  WITH n WHERE NOT @in_plan(n)
  RETURN n
} AS foreign
OPTIONAL MATCH (taken:Activity|Deliverable {id: $id}) WHERE @in_scope(taken)
OPTIONAL MATCH (whole:Deliverable {id: $deliverable}) WHERE NOT whole IN foreign
OPTIONAL MATCH (role:Role {id: $role}) WHERE NOT role IN foreign
WITH graph, foreign, whole, role, CASE
  WHEN NOT $id IS :: STRING NOT NULL OR $id = '' THEN 'Give an id in text.'
  WHEN taken IS NOT NULL THEN "The id '" + $id + "' is taken; choose another."
  WHEN whole IS NULL AND $deliverable IS NOT NULL THEN "There is no deliverable '" + $deliverable + "'; add it first."
  WHEN role IS NULL AND $role IS NOT NULL THEN "There is no role '" + $role + "'; add it first."
END AS refused LIMIT 1
CALL (graph, foreign, whole, role, refused) {
  WITH * WHERE refused IS NULL
  WITH *, [(whole)<-[:PRODUCES]-(sibling) WHERE sibling:Activity AND NOT sibling IN foreign | sibling] AS siblings
  @next_position(siblings)
  CREATE (job:Activity)
  SET job.position = CASE WHEN whole IS NOT NULL THEN next_position END
  SET job += coalesce($properties, {}), job.id = $id, job.ppneo_made = true,
      job.component = coalesce(whole.component, role.component)
  @add_plan_label(job)
  FOREACH (_ IN CASE WHEN whole IS NOT NULL THEN [1] END | CREATE (job)-[:PRODUCES]->(whole))
  FOREACH (_ IN CASE WHEN role IS NOT NULL THEN [1] END | CREATE (job)-[:ASSIGNED_TO]->(role))
  WITH [job, whole, role] + unplaced AS touched
  @mark_edit(touched)
}
RETURN refused
