// The whole connected component of one node, breadth first.
@graph
MATCH path = (n)-[:@component_links*0..]-(other)
WHERE id(n) = $handle AND all(step IN nodes(path) WHERE step:Activity|Deliverable|Role AND @in_scope(step))
WITH DISTINCT other
RETURN collect(id(other)) AS handles
