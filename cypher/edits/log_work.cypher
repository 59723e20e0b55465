// Log hours on an activity. That starts it, at `at` or else by the clock, and pins the candidate that does it.
// :param {id: 'walls', hours: 6, remaining_hours: null, at: null, role: null}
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
WITH graph, activity, refused, [(activity)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) WHERE CASE
  WHEN NOT graph.only_label IN labels(linked) THEN false
  WHEN linked:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(linked) + labels(linked) WHERE name IN graph.result_names) THEN linked:PpneoWritten
  WHEN EXISTS { (linked)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN linked:PpneoWritten
  WHEN linked.component IS NULL THEN true
  WHEN toStringOrNull(linked.component) =~ '[0-9a-f]{16}' THEN linked.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: linked.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE linked.component IN mark.components }
  ELSE false
END | to_role] AS links
WITH activity, refused, [link IN links WHERE link:ASSIGNED_TO] AS assignments,
     [link IN links WHERE link:CAN_BE_DONE_BY | endNode(link)] AS candidates,
     coalesce(toFloatOrNull(activity.spent_hours), 0) + coalesce($hours, 0) AS spent,
     toFloatOrNull(activity.remaining_hours) - coalesce($hours, 0) AS counted_down
WITH *, candidates <> [] AND ($role IS NOT NULL OR assignments = [] AND $hours IS NOT NULL) AS must_pin,
     head([role IN candidates WHERE role.id = coalesce($role, activity.chosen_role) OR $role IS NULL AND size(candidates) = 1]) AS pinned
WITH activity, assignments, spent, counted_down, must_pin, pinned, coalesce(refused, CASE
  WHEN coalesce($hours, $remaining_hours) IS NULL THEN 'Give hours, remaining_hours or both.'
  WHEN $hours < 0 OR $remaining_hours < 0 THEN 'Hours cannot be negative; to correct them, change spent_hours.'
  WHEN activity.spent_hours IS NOT NULL AND toFloatOrNull(activity.spent_hours) IS NULL THEN
    "The spent_hours of '" + $id + "' are no number; correct them first."
  WHEN $role IS NOT NULL AND pinned IS NULL THEN "'" + $role + "' is no candidate for '" + $id + "'; name one that is, or none."
  WHEN must_pin AND pinned IS NULL THEN "No candidate has been chosen for '" + $id + "'; give the role that does it."
END) AS refused
CALL (activity, assignments, spent, counted_down, must_pin, pinned, refused) {
  WITH * WHERE refused IS NULL
  WITH *, $hours IS NOT NULL AND activity.actual_start IS NULL AND NOT coalesce(toLower(trim(toStringOrNull(activity.done))) IN ['true', 'yes', '1'], activity.actual_finish IS NOT NULL) AS starts,
       datetime.truncate('second', datetime()) AS clock
  SET activity.remaining_hours = coalesce($remaining_hours, CASE WHEN counted_down < 0 THEN 0 ELSE counted_down END)
  FOREACH (_ IN CASE WHEN $hours IS NOT NULL THEN [1] END | SET activity.spent_hours = spent)
  FOREACH (_ IN CASE WHEN starts THEN [1] END |
    SET activity.actual_start = coalesce($at, clock), activity.ppneo_start_stamp = CASE WHEN $at IS NULL THEN clock END)
  FOREACH (_ IN CASE WHEN must_pin AND [link IN assignments | endNode(link)] <> [pinned] THEN [1] END |
    FOREACH (link IN assignments | DELETE link)
    CREATE (activity)-[:ASSIGNED_TO]->(pinned))
  WITH [activity] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
