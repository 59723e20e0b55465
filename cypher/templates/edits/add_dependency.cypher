// Make a job wait for another, or change the lag of that link. A null type is FS.
// :param {id: 'plant', on: 'foundation', type: null, lag_hours: null, elapsed: null}
@public_graph
WITH graph, COLLECT {
  MATCH (n:Activity|Deliverable) WHERE n.id IN [$id, $on]
  WITH n WHERE NOT @in_plan(n)
  RETURN n
} AS foreign
OPTIONAL MATCH (job:Activity|Deliverable {id: $id}) WHERE NOT job IN foreign
OPTIONAL MATCH (other:Activity|Deliverable {id: $on}) WHERE NOT other IN foreign
WITH graph, job, other LIMIT 1
CALL (graph, job, other) {
  WITH [job, other] AS ends
  @lock_components(ends)
}
// Only the engine can find every cycle. Two kinds need no engine: a chain of dependencies, and a job inside the other.
CALL (job, other) {
  WITH * WHERE job <> other
  MATCH path = shortestPath((other)-[:DEPENDS_ON*]->(job))
  WHERE all(link IN relationships(path) WHERE coalesce(link.type, 'FS') = 'FS')
  RETURN head(collect(nodes(path))) AS chain
}
WITH graph, job, other, CASE
  WHEN job = other THEN [job]
  WHEN EXISTS { (job)-[:PRODUCES|PART_OF*]->(other) } OR EXISTS { (other)-[:PRODUCES|PART_OF*]->(job) } THEN [other, job]
  ELSE chain
END AS ring
// Only a ring of open work and finish-to-start links is certain to be a cycle.
WITH job, other, CASE WHEN coalesce($type, 'FS') = 'FS' AND all(n IN ring WHERE
  @in_scope(n) AND EXISTS {
    (n)<-[:PRODUCES|PART_OF*0..]-(open:Activity|Deliverable)
    WHERE NOT @is_over(open)
      AND NOT (open)<-[:PRODUCES|PART_OF]-()
  }
) THEN [n IN ring | n.id] END AS cycle
WITH job, other, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN other IS NULL THEN "There is no job '" + coalesce(toString($on), '') + "'; check the id."
  WHEN NOT coalesce($type, 'FS') IN ['FS', 'SS', 'FF', 'SF'] THEN 'The type must be FS, SS, FF or SF.'
  WHEN cycle IS NOT NULL THEN reduce(
    text = "That would close a cycle: '" + job.id + "' waits for '" + cycle[0] + "'",
    id IN CASE WHEN size(cycle) > 21 THEN cycle[1..20] + '...' + cycle[-1] ELSE cycle[1..] END |
      text + ", which waits for '" + id + "'"
  ) + '.'
END AS refused
CALL (job, other, refused) {
  WITH * WHERE refused IS NULL
  WITH *, [(job)-[link:DEPENDS_ON]->(other) WHERE coalesce(link.type, 'FS') = coalesce($type, 'FS') | link] AS links
  FOREACH (link IN links | SET link.lag_hours = $lag_hours, link.elapsed = $elapsed)
  FOREACH (_ IN CASE WHEN links = [] THEN [1] END |
    CREATE (job)-[:DEPENDS_ON {type: $type, lag_hours: $lag_hours, elapsed: $elapsed}]->(other))
  WITH job, other, [job, other] AS touched
  @mark_edit(touched)
  WITH [job, other] AS ends
  @join_components(ends)
}
RETURN refused
