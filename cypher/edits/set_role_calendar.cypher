// Let a role follow a calendar, or none if that is null.
// :param {id: 'gardener', calendar: 'four days'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
OPTIONAL MATCH (follower:Role {id: $id})
WHERE CASE
  WHEN NOT graph.only_label IN labels(follower) THEN false
  WHEN follower:PpneoWritten OR graph.result_names IS NULL THEN true
  WHEN any(name IN keys(follower) + labels(follower) WHERE name IN graph.result_names) THEN follower:PpneoWritten
  WHEN EXISTS { (follower)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN follower:PpneoWritten
  WHEN follower.component IS NULL THEN true
  WHEN toStringOrNull(follower.component) =~ '[0-9a-f]{16}' THEN follower.ppneo_made IS NOT NULL
    OR EXISTS { (:PpneoSchedule {component: follower.component}) }
    OR EXISTS { (mark:PpneoEdit) WHERE follower.component IN mark.components }
  ELSE false
END
WITH graph, follower,
     CASE WHEN follower IS NULL THEN "There is no role '" + coalesce(toString($id), '') + "'; check the id." END AS refused
LIMIT 1
WITH graph, follower, refused, COLLECT {
  MATCH (named:Calendar {id: $calendar}) WHERE coalesce(graph.only_label IN labels(named), true)
  RETURN named ORDER BY named.ppneo_made, COUNT { (named)<-[:FOLLOWS]-() } DESC
} AS calendars
WITH graph, follower, head(calendars) AS calendar, coalesce(refused, CASE
  WHEN calendars = [] AND $calendar IS NOT NULL THEN "There is no calendar '" + toString($calendar) + "'; add it first."
END) AS refused
CALL (graph, follower, calendar, refused) {
  WITH * WHERE refused IS NULL
  SET follower.id = follower.id
  FOREACH (link IN [(follower)-[old:FOLLOWS]->(former:Calendar) WHERE coalesce(graph.only_label IN labels(former), true) | old] | DELETE link)
  FOREACH (_ IN CASE WHEN calendar IS NOT NULL THEN [1] END | CREATE (follower)-[:FOLLOWS]->(calendar))
  WITH CASE WHEN follower:Person THEN [(follower)-[:HAS_ROLE]->(role:Role) WHERE coalesce(graph.only_label IN labels(role), true) | role] ELSE [follower] END AS touched
  WHERE touched <> []
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
