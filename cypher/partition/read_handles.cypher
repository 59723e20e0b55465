// The nodes that get a partition: the plan's jobs and roles, and the people who hold those roles.
@graph
CALL (graph) {
  MATCH (n:Role|Deliverable|Activity) WHERE @in_plan(n) RETURN n
  UNION ALL
  MATCH (role:Role)<-[:HAS_ROLE]-(n:Person) WHERE @in_plan(role) AND @in_plan(n) RETURN DISTINCT n
}
RETURN collect(id(n)) AS handles
