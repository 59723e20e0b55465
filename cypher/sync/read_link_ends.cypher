// The two ends of each relationship that leaves these nodes and joins a component together.
UNWIND $handles AS handle
MATCH (n)-[:@component_links]->(other)
WHERE id(n) = handle
RETURN collect(handle) AS sources, collect(id(other)) AS targets
