// The plan's roles, people and calendars without a text id. Such a job gets a problem of its own.
@graph
CALL (graph) {
  MATCH (n:Role) WHERE NOT n.id IS :: STRING NOT NULL AND @in_plan(n) RETURN 'Role' AS noun, n
  UNION MATCH (:Role)<-[:HAS_ROLE]-(n:Person) WHERE NOT n.id IS :: STRING NOT NULL AND @takes_part(n)
  RETURN 'Person' AS noun, n
  UNION MATCH (n:Calendar) WHERE NOT n.id IS :: STRING NOT NULL AND @takes_part(n) RETURN 'Calendar' AS noun, n
}
RETURN noun, coalesce(toStringOrNull(n.id), toStringOrNull(n.name), '') AS name
ORDER BY noun, name
LIMIT $most
