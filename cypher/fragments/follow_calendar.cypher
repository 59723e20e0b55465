// Lets a node follow the calendar with the id $calendar, or none, unless `refused` is set or must be.
WITH graph, n, refused, COLLECT {
  MATCH (named:Calendar {id: $calendar}) WHERE @in_scope(named)
  RETURN named ORDER BY named.ppneo_made, COUNT { (named)<-[:FOLLOWS]-() } DESC
} AS calendars
WITH graph, n, head(calendars) AS calendar, coalesce(refused, CASE
  WHEN calendars = [] AND $calendar IS NOT NULL THEN "There is no calendar '" + toString($calendar) + "'; add it first."
END) AS refused
CALL (graph, n, calendar, refused) {
  WITH * WHERE refused IS NULL
  SET n.id = n.id
  FOREACH (link IN [(n)-[old:FOLLOWS]->(former:Calendar) WHERE @in_scope(former) | old] | DELETE link)
  FOREACH (_ IN CASE WHEN calendar IS NOT NULL THEN [1] END | CREATE (n)-[:FOLLOWS]->(calendar))
  WITH CASE WHEN n:Person THEN [(n)-[:HAS_ROLE]->(role:Role) WHERE @in_scope(role) | role] ELSE [n] END AS touched
  WHERE touched <> []
  @mark_edit(touched)
}
