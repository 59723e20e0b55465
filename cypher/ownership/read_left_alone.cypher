// The jobs and roles that would be the plan's, but hold results which ppneo did not write. With $with_people, such
// holders of the plan's roles too. With an id, only the nodes that have it.
@graph
CALL (graph) {
  MATCH (n:(Activity|Deliverable|Role)&!PpneoWritten) RETURN n
  UNION ALL
  WITH * WHERE $with_people
  MATCH (:Role)<-[:HAS_ROLE]-(n:Person&!PpneoWritten) WHERE @takes_part(n) RETURN DISTINCT n
}
WITH graph, n WHERE @in_scope(n) AND NOT @in_plan(n) AND ($id IS NULL OR n.id = $id)
RETURN collect(id(n)) AS handles
