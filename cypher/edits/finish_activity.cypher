// Mark an activity as done, now by the clock.
// :param {id: 'draw'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (activity:Activity {id: $id})
WHERE CASE
  WHEN NOT graph.only_label IN labels(activity) THEN false
  WHEN activity:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(activity) + labels(activity) WHERE name IN graph.result_names) THEN activity:PpneoWritten
  WHEN EXISTS { (activity)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN activity:PpneoWritten
  WHEN activity.component IS NULL THEN true
  WHEN toStringOrNull(activity.component) =~ '[0-9a-f]{16}' THEN activity.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: activity.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE activity.component IN mark.components }
  ELSE false
END
WITH graph, activity LIMIT 1
SET activity.id = activity.id
WITH graph, activity,
     CASE WHEN activity IS NULL THEN "There is no activity '" + coalesce(toString($id), '') + "'; check the id." END AS refused
CALL (graph, activity) {
  WITH *, null AS at WHERE activity IS NOT NULL
  // The candidate that was chosen is pinned, so that it stays known who did it.
  WITH graph, activity, at, datetime.truncate('second', datetime()) AS clock, coalesce(toLower(trim(toStringOrNull(activity.done))) IN ['true', 'yes', '1'], activity.actual_finish IS NOT NULL) AS was_done,
       CASE WHEN NOT (activity)-[:ASSIGNED_TO]->(:Role) THEN
         [(activity)-[:CAN_BE_DONE_BY]->(role:Role) WHERE role.id = activity.chosen_role AND coalesce(graph.only_label IN labels(role), true) AND (role:PpneoWritten OR graph.result_names IS NULL) | role][..1]
       END AS chosen
  // In a graph of format 1, `actual_finish` may be somebody's own property, so the clock leaves no date there.
  FOREACH (_ IN CASE WHEN at IS NOT NULL OR NOT was_done AND coalesce(graph.format > 1, true) THEN [1] END |
    SET activity.actual_finish = coalesce(at, clock), activity.ppneo_finish_stamp = CASE WHEN at IS NULL THEN clock END)
  FOREACH (role IN chosen | CREATE (activity)-[:ASSIGNED_TO]->(role))
  SET activity.done = true
  WITH [activity] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
