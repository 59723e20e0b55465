// Add an activity, after the others of its deliverable.
// :param {id: 'paint', deliverable: 'building', role: null, properties: {name: 'Paint', work_hours: 16}}
WITH ['job ' + toStringOrNull($id)] AS ids
// Edits that add the same id take turns: the lock on a unique name lasts until the commit.
FOREACH (name IN ids | CREATE (lock:PpneoSingleton {name: name}) DELETE lock)
WITH 1 AS locked
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  CALL () {
    MATCH (n:Deliverable|Role) WHERE n.id IN [$deliverable, $role] RETURN n
    UNION MATCH (:Deliverable {id: $deliverable})<-[:PRODUCES]-(n:Activity) RETURN n
  }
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
  // Jobs without a position come last, so they are numbered first, to keep their order.
  WITH *, toInteger(reduce(highest = 0, each IN siblings |
            CASE WHEN toFloatOrNull(each.position) > highest THEN toFloatOrNull(each.position) ELSE highest END)) AS last,
       COLLECT { UNWIND siblings AS each WITH each WHERE each.position IS NULL RETURN each ORDER BY each.id } AS unplaced
  FOREACH (place IN range(1, size(unplaced)) | FOREACH (each IN [unplaced[place - 1]] | SET each.position = last + place))
  WITH *, last + size(unplaced) + 1 AS next_position
  CREATE (job:Activity)
  SET job.position = CASE WHEN whole IS NOT NULL THEN next_position END
  SET job += coalesce($properties, {}), job.id = $id, job.ppneo_made = true,
      job.component = coalesce(whole.component, role.component)
  FOREACH (label IN CASE WHEN graph.only_label IS NOT NULL THEN [graph.only_label] END | SET job:$(label))
  FOREACH (_ IN CASE WHEN whole IS NOT NULL THEN [1] END | CREATE (job)-[:PRODUCES]->(whole))
  FOREACH (_ IN CASE WHEN role IS NOT NULL THEN [1] END | CREATE (job)-[:ASSIGNED_TO]->(role))
  WITH [job, whole, role] + unplaced AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
