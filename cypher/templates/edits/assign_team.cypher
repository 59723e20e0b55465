// Assign an activity to roles that do it together, in place of those that it had. Each is an id, or has `units` too.
// :param {id: 'roof', roles: ['contractor', {id: 'owner', units: 0.5}]}
@public_graph
@find_activity
WITH graph, activity, refused, [] + $roles AS wanted
WITH activity, refused, @find_roles(wanted) AS members, @role_links(activity) AS links
WITH *, [link IN links WHERE link:CAN_BE_DONE_BY | endNode(link)] AS candidates,
     head([member IN members WHERE member.role IS NULL]) AS unknown
WITH activity, members, links, coalesce(refused, CASE
  WHEN unknown IS NOT NULL THEN "There is no role '" + coalesce(unknown.id, '') + "'; add it first."
  WHEN any(member IN members WHERE size([other IN members WHERE other.id = member.id]) > 1) THEN
    'A role is named twice; name it once, with more units.'
  WHEN candidates <> [] AND (size(members) > 1 OR NOT members[0].role IN candidates) THEN
    "'" + $id + "' is done by one of its candidates; name one of those, or remove them first."
END) AS refused
CALL (activity, members, links, refused) {
  WITH * WHERE refused IS NULL
  FOREACH (link IN [link IN links WHERE link:ASSIGNED_TO] | DELETE link)
  FOREACH (member IN members | FOREACH (role IN [member.role] |
    CREATE (activity)-[:ASSIGNED_TO {units: member.given.units}]->(role)))
  WITH [activity] + [member IN members | member.role] AS touched
  @mark_edit(touched)
}
RETURN refused
