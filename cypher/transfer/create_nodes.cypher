// Creates a node with this label for each map of properties, and returns their internal ids in the same order.
@graph
WITH [label IN [$label, graph.only_label] WHERE label IS NOT NULL] AS labels
UNWIND $rows AS row
CREATE (n:$(labels))
SET n = row, n.ppneo_made = true
RETURN collect(id(n)) AS handles
