// Put a job before another of its kind in the same deliverable, or last if that is null. Positions become 1, 2, 3...
// :param {id: 'roof', before: 'walls'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  MATCH (:Activity|Deliverable {id: $id})-[:PRODUCES|PART_OF*0..1]->(around)
  MATCH (around)<-[:PRODUCES|PART_OF*0..1]-(n)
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
OPTIONAL MATCH (job:Activity|Deliverable {id: $id}) WHERE NOT job IN foreign
WITH foreign, job LIMIT 1
WITH job, COLLECT {
  MATCH (job)-[:PRODUCES|PART_OF]->(whole:Deliverable)<-[:PRODUCES|PART_OF]-(sibling:Activity|Deliverable)
  WHERE sibling:Activity = job:Activity AND sibling <> job AND NOT whole IN foreign AND NOT sibling IN foreign
  RETURN DISTINCT sibling ORDER BY toFloatOrNull(sibling.position), sibling.id
} AS others
WITH job, others, head([place IN range(0, size(others) - 1) WHERE others[place].id = $before]) AS place
WITH job, others[..coalesce(place, size(others))] + job + others[coalesce(place, size(others))..] AS ordered, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN place IS NULL AND $before IS NOT NULL THEN
    "'" + $before + "' is no other job of the same kind in the same deliverable; move the job first."
END AS refused
CALL (ordered, refused) {
  WITH * WHERE refused IS NULL
  UNWIND range(1, size(ordered)) AS position
  WITH ordered[position - 1] AS job, position WHERE job.position IS NULL OR job.position <> position
  SET job.position = position
  WITH collect(job) AS renumbered WHERE renumbered <> []
  WITH renumbered AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
