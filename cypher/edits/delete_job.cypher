// Delete a job. A deliverable that is not empty goes only if `contents` is true, with all that is inside it.
// :param {id: 'garden', contents: true}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT {
  MATCH (:Activity|Deliverable {id: $id})<-[:PRODUCES|PART_OF*0..]-(inner)
  MATCH (inner)-[*0..1]-(n:Activity|Deliverable|Role)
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
WITH foreign, job, COLLECT {
  MATCH down = (job)<-[:PRODUCES|PART_OF*0..]-(inner)
  WHERE all(n IN nodes(down) WHERE n:Activity|Deliverable AND NOT n IN foreign)
  RETURN DISTINCT inner
} AS jobs LIMIT 1
WITH foreign, jobs, CASE
  WHEN job IS NULL THEN "There is no job '" + coalesce(toString($id), '') + "'; check the id."
  WHEN size(jobs) > 1 AND NOT coalesce($contents, false) THEN
    "'" + $id + "' has " + (size(jobs) - 1) + ' jobs inside; move them out, or set contents to true.'
END AS refused
CALL (foreign, jobs, refused) {
  WITH * WHERE refused IS NULL
  WITH jobs, COLLECT {
    UNWIND jobs AS job MATCH (job)--(near:Activity|Deliverable|Role) WHERE NOT near IN foreign RETURN DISTINCT near
  } AS neighbours
  WITH jobs, jobs + neighbours AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
  FOREACH (job IN jobs | DETACH DELETE job)
}
RETURN refused
