// Let one of some roles do an activity. Each is an id, or has `work_hours` too. Started work stays with its role.
// :param {id: 'plant', candidates: ['gardener', {id: 'owner', work_hours: 30}]}
@public_graph
@find_activity
WITH graph, activity, refused, [] + $candidates AS wanted
WITH activity, refused, @find_roles(wanted) AS candidates, @role_links(activity) AS links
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
  @mark_edit(touched)
}
RETURN refused
