// The two ends of each relationship that leaves these nodes and joins a component together. A person with a calendar
// counts as a link from each of their roles to the first.
@graph
CALL (graph) {
  UNWIND $handles AS handle
  MATCH (n)-[:@component_links]->(other)
  WHERE id(n) = handle
  RETURN handle, id(other) AS target
  UNION ALL
  UNWIND $handles AS handle
  MATCH (n:Role)
  WHERE id(n) = handle
  UNWIND @people_of(n) AS person
  MATCH (person)-[:HAS_ROLE]->(other:Role)
  WITH handle, person, min(id(other)) AS target
  RETURN handle, target
}
RETURN collect(handle) AS sources, collect(target) AS targets
