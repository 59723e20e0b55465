// Assign an activity to a role, or give a deliverable its owner. With a null role, it has none of its own.
// :param {id: 'roof', role: 'owner'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  CALL () {
    MATCH (:Activity|Deliverable {id: $id})-[:ASSIGNED_TO|OWNS*0..1]-(n) RETURN n
    UNION MATCH (n:Role {id: $role}) RETURN n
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
OPTIONAL MATCH (job:Activity|Deliverable {id: $id}) WHERE NOT job IN foreign
OPTIONAL MATCH (role:Role {id: $role}) WHERE NOT role IN foreign
WITH foreign, job, role, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN role IS NULL AND $role IS NOT NULL THEN "There is no role '" + $role + "'; add it first."
  WHEN role IS NOT NULL AND (job)-[:CAN_BE_DONE_BY]->(:Role) AND NOT (job)-[:CAN_BE_DONE_BY]->(role) THEN
    "'" + $id + "' is done by one of its candidates; name one of those, or remove them first."
END AS refused LIMIT 1
CALL (foreign, job, role, refused) {
  WITH * WHERE refused IS NULL
  SET job.id = job.id
  WITH *, [(job)-[:ASSIGNED_TO|OWNS]-(former:Role) WHERE NOT former IN foreign | former] AS formers
  FOREACH (link IN [(job)-[old:ASSIGNED_TO|OWNS]-(former:Role) WHERE former IN formers | old] | DELETE link)
  FOREACH (_ IN CASE WHEN role IS NOT NULL AND job:Activity THEN [1] END | CREATE (job)-[:ASSIGNED_TO]->(role))
  FOREACH (_ IN CASE WHEN role IS NOT NULL AND job:Deliverable THEN [1] END | CREATE (role)-[:OWNS]->(job))
  WITH [job, role] + formers AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
