// Let one of some roles do an activity. Each is an id, or has `work_hours` too. Started work stays with its role.
// :param {id: 'plant', candidates: ['gardener', {id: 'owner', work_hours: 30}]}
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
WITH graph, activity, refused, [] + $candidates AS wanted
WITH activity, refused, COLLECT {
  UNWIND wanted AS item
  WITH CASE WHEN item IS :: MAP THEN item ELSE {id: item} END AS given
  RETURN {id: toString(given.id), given: given, role: head(COLLECT {
    MATCH (named:Role {id: given.id}) WHERE CASE
      WHEN NOT graph.only_label IN labels(named) THEN false
      WHEN named:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(named) + labels(named) WHERE name IN graph.result_names) THEN named:PpneoWritten
      WHEN EXISTS { (named)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN named:PpneoWritten
      WHEN named.component IS NULL THEN true
      WHEN toStringOrNull(named.component) =~ '[0-9a-f]{16}' THEN named.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: named.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE named.component IN mark.components }
      ELSE false
    END RETURN named
  })}
} AS candidates, [(activity)-[to_role:ASSIGNED_TO|CAN_BE_DONE_BY]->(linked:Role) WHERE CASE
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
WITH *, [link IN links WHERE link:ASSIGNED_TO] AS assignments, head([each IN candidates WHERE each.role IS NULL]) AS unknown
WITH activity, candidates, links, coalesce(refused, CASE
  WHEN unknown IS NOT NULL THEN "There is no role '" + coalesce(unknown.id, '') + "'; add it first."
  WHEN any(each IN candidates WHERE size([other IN candidates WHERE other.id = each.id]) > 1) THEN
    'A role is named twice; name it once.'
END) AS refused, candidates = [] OR (
  (activity.actual_start IS NOT NULL OR coalesce(toFloatOrNull(activity.spent_hours), 0) > 0)
  AND size(assignments) = 1 AND endNode(assignments[0]) IN [each IN candidates | each.role]
) AS keeps_assignment
CALL (activity, candidates, links, keeps_assignment, refused) {
  WITH * WHERE refused IS NULL
  FOREACH (link IN [link IN links WHERE link:CAN_BE_DONE_BY OR NOT keeps_assignment] | DELETE link)
  FOREACH (each IN candidates | FOREACH (role IN [each.role] |
    CREATE (activity)-[:CAN_BE_DONE_BY {work_hours: each.given.work_hours}]->(role)))
  WITH [activity] + [each IN candidates | each.role] AS touched
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
