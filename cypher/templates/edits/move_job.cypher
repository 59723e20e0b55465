// Move a job to the end of another deliverable. With a null parent it becomes a project.
// :param {id: 'plant', parent: 'house'}
@public_graph
WITH graph, COLLECT {
  CALL () {
    MATCH (:Activity|Deliverable {id: $id})-[:PRODUCES|PART_OF*0..1]->(n) RETURN n
    UNION MATCH (:Deliverable {id: $parent})<-[:PRODUCES|PART_OF*0..1]-(n) RETURN n
  }
  WITH n WHERE NOT @in_plan(n)
  RETURN n
} AS foreign
OPTIONAL MATCH (job:Activity|Deliverable {id: $id}) WHERE NOT job IN foreign
OPTIONAL MATCH (whole:Deliverable {id: $parent}) WHERE NOT whole IN foreign
WITH graph, foreign, job, whole LIMIT 1
CALL (graph, job, whole) {
  WITH [job, whole] AS ends
  @lock_components(ends)
}
WITH foreign, job, whole, head([path = (whole)-[:PART_OF*0..]->(job) | [n IN nodes(path) | n.id]]) AS inside
WITH foreign, job, whole, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN whole IS NULL AND $parent IS NOT NULL THEN "There is no deliverable '" + $parent + "'; add it first."
  WHEN inside IS NOT NULL THEN
    reduce(text = "That would close a cycle: '" + job.id + "'", id IN inside | text + " inside '" + id + "'") + '.'
END AS refused
CALL (foreign, job, whole, refused) {
  WITH * WHERE refused IS NULL
  FOREACH (link IN [(job)-[old:PRODUCES|PART_OF]->(former:Deliverable) WHERE NOT former IN foreign | old] | DELETE link)
  WITH *, [(whole)<-[:PRODUCES|PART_OF]-(sibling:Activity|Deliverable)
           WHERE sibling:Activity = job:Activity AND NOT sibling IN foreign | sibling] AS siblings
  @next_position(siblings)
  SET job.position = CASE WHEN whole IS NOT NULL THEN next_position END
  FOREACH (_ IN CASE WHEN whole IS NOT NULL AND job:Activity THEN [1] END | CREATE (job)-[:PRODUCES]->(whole))
  FOREACH (_ IN CASE WHEN whole IS NOT NULL AND job:Deliverable THEN [1] END | CREATE (job)-[:PART_OF]->(whole))
  WITH job, whole, [job, whole] + unplaced AS touched
  @mark_edit(touched)
  WITH [job, whole] AS ends
  @join_components(ends)
}
RETURN refused
