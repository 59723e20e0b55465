// Give a person their own time: all their roles keep to it, and share it. With a null calendar they have none.
// :param {id: 'apprentice', calendar: 'four days'}
// Other programs' nodes may have the plan's labels and ids. docs/sharing.md says how `graph` tells them apart.
OPTIONAL MATCH (graph:PpneoSingleton {name: 'graph'})
WITH graph, COLLECT { MATCH (named:Person {id: $id}) WHERE (named.ppneo_made IS NOT NULL AND coalesce(graph.only_label IN labels(named), true) OR (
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
)) RETURN named } AS people
WITH graph, head(people) AS person, CASE
  WHEN people = [] THEN "The plan has no person '" + coalesce(toString($id), '') + "'; check the id, or give them a role first."
  WHEN size(people) > 1 THEN "More than one person has the id '" + $id + "'; give each their own."
END AS refused
WITH graph, person, refused, COLLECT {
  MATCH (named:Calendar {id: $calendar}) WHERE coalesce(graph.only_label IN labels(named), true)
  RETURN named ORDER BY named.ppneo_made, COUNT { (named)<-[:FOLLOWS]-() } DESC
} AS calendars
WITH graph, person, head(calendars) AS calendar, coalesce(refused, CASE
  WHEN calendars = [] AND $calendar IS NOT NULL THEN "There is no calendar '" + toString($calendar) + "'; add it first."
END) AS refused
CALL (graph, person, calendar, refused) {
  WITH * WHERE refused IS NULL
  SET person.id = person.id
  FOREACH (link IN [(person)-[old:FOLLOWS]->(former:Calendar) WHERE coalesce(graph.only_label IN labels(former), true) | old] | DELETE link)
  FOREACH (_ IN CASE WHEN calendar IS NOT NULL THEN [1] END | CREATE (person)-[:FOLLOWS]->(calendar))
  WITH CASE WHEN person:Person THEN [(person)-[:HAS_ROLE]->(role:Role) WHERE coalesce(graph.only_label IN labels(role), true) | role] ELSE [person] END AS touched
  WHERE touched <> []
  CREATE (:PpneoEdit {
    at: datetime(),
    nodes: [each IN touched WHERE each IS NOT NULL | id(each)],
    components: [each IN touched WHERE each IS NOT NULL | coalesce(each.component, 'unsynced')]
  })
}
RETURN refused
