// Let a job no longer wait for another.
// :param {id: 'plant', on: 'design'}
@public_graph
WITH graph, COLLECT {
  MATCH (n:Activity|Deliverable) WHERE n.id IN [$id, $on]
  WITH n WHERE NOT @in_plan(n)
  RETURN n
} AS foreign
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})-[link:DEPENDS_ON]->(other:Activity|Deliverable {id: $on})
WHERE NOT job IN foreign AND NOT other IN foreign
CALL (job, link) {
  WITH * WHERE link IS NOT NULL
  DELETE link
  WITH [job] AS touched
  @mark_edit(touched)
}
RETURN DISTINCT CASE WHEN link IS NULL THEN
  "'" + coalesce(toString($id), '') + "' does not depend on '" + coalesce(toString($on), '') + "'; check the ids."
END AS refused
