// Mark an activity as done.
// :param {id: 'draw'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (activity:Activity {id: $id})
WHERE CASE
  WHEN NOT graph.only_label IN labels(activity) THEN false
  WHEN activity:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(activity) + labels(activity) WHERE name IN graph.result_names) THEN false
  WHEN EXISTS { (activity)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN false
  WHEN activity.component IS NULL THEN true
  WHEN toStringOrNull(activity.component) =~ '[0-9a-f]{16}' THEN activity.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: activity.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE activity.component IN mark.components }
  ELSE false
END
CALL (activity) {
  WITH * WHERE activity IS NOT NULL
  SET activity.done = true
  WITH [activity] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN DISTINCT CASE WHEN activity IS NULL THEN "There is no activity '" + coalesce(toString($id), '') + "'; check the id." END AS refused
