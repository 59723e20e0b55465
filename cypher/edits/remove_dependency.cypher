// Let a job no longer wait for another.
// :param {id: 'plant', on: 'design'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  MATCH (n:Activity|Deliverable) WHERE n.id IN [$id, $on]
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
OPTIONAL MATCH (job:Activity|Deliverable {id: $id})-[link:DEPENDS_ON]->(other:Activity|Deliverable {id: $on})
WHERE NOT job IN foreign AND NOT other IN foreign
CALL (job, link) {
  WITH * WHERE link IS NOT NULL
  DELETE link
  WITH [job] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN DISTINCT CASE WHEN link IS NULL THEN
  "'" + coalesce(toString($id), '') + "' does not depend on '" + coalesce(toString($on), '') + "'; check the ids."
END AS refused
