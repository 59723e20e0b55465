// Add a deliverable: a part of another, or a project if it has no parent.
// :param {id: 'shed', parent: 'house', owner: 'gardener', properties: {name: 'Shed'}}
WITH ['job ' + toStringOrNull($id)] AS ids
// Edits that add the same id take turns: the lock on a unique name lasts until the commit.
FOREACH (name IN ids | CREATE (lock:PpneoSingleton {name: name}) DELETE lock)
WITH 1 AS locked
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  MATCH (n:Deliverable|Role) WHERE n.id IN [$parent, $owner]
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
OPTIONAL MATCH (taken:Activity|Deliverable {id: $id}) WHERE coalesce(graph.only_label IN labels(taken), true)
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
  FOREACH (label IN CASE WHEN graph.only_label IS NOT NULL THEN [graph.only_label] END | SET job:$(label))
  FOREACH (_ IN CASE WHEN whole IS NOT NULL THEN [1] END | CREATE (job)-[:PART_OF]->(whole))
  FOREACH (_ IN CASE WHEN role IS NOT NULL THEN [1] END | CREATE (role)-[:OWNS]->(job))
  WITH [job, whole, role] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
