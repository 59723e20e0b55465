// Change properties of a calendar. A null removes one.
// :param {id: 'four days', properties: {week: ['Tue-Fri 09:00-17:00']}}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT { MATCH (named:Calendar {id: $id}) WHERE (named.ppneo_made IS NOT NULL AND coalesce(graph.only_label IN labels(named), true) OR (
  coalesce(graph.only_label IN labels(named), true) AND EXISTS {
    CALL (graph, named) {
      MATCH (named:Person)-[:HAS_ROLE]->(user:Role) RETURN user
      UNION ALL
      MATCH (named:Calendar)<-[:FOLLOWS]-(user:Activity|Deliverable|Role) RETURN user
      UNION ALL
      MATCH (named:Calendar)<-[:FOLLOWS]-(holder:Person)-[:HAS_ROLE]->(user:Role) WHERE coalesce(graph.only_label IN labels(holder), true) RETURN user
    }
    WITH user WHERE CASE
      WHEN NOT graph.only_label IN labels(user) THEN false
      WHEN user:PpneoWritten OR graph.result_names IS NULL THEN true
      WHEN any(name IN keys(user) + labels(user) WHERE name IN graph.result_names) THEN user:PpneoWritten
      WHEN EXISTS { (user)-[:WAITS_FOR|INTERRUPTED_BY]->(:Activity|Deliverable) } THEN user:PpneoWritten
      WHEN user.component IS NULL THEN true
      WHEN toStringOrNull(user.component) =~ '[0-9a-f]{16}' THEN user.ppneo_made IS NOT NULL
        OR EXISTS { (:PpneoSchedule {component: user.component}) }
        OR EXISTS { (mark:PpneoEdit) WHERE user.component IN mark.components }
      ELSE false
    END
    RETURN user
  }
)) RETURN named } AS calendars
WITH graph, head(calendars) AS calendar, CASE
  WHEN calendars = [] THEN "The plan has no calendar '" + coalesce(toString($id), '') + "'; check the id, or have a role follow it first."
  WHEN size(calendars) > 1 THEN "More than one calendar has the id '" + $id + "'; give each its own."
END AS refused
CALL (graph, calendar, refused) {
  WITH * WHERE refused IS NULL
  SET calendar += coalesce($properties, {}), calendar.id = $id
  WITH COLLECT {
    MATCH (calendar)<-[:FOLLOWS]-()-[:HAS_ROLE*0..1]->(follower:Activity|Deliverable|Role)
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
    WITH coalesce(follower.component, elementId(follower)) AS key, head(collect(follower)) AS one
    RETURN one
  } AS touched
  WHERE touched <> []
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
