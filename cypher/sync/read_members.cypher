// The plan's nodes that carry these component keys.
@graph
CALL () { MATCH (n:Activity|Deliverable|Role) WHERE n.component IN $keys RETURN n }
WITH graph, n WHERE @in_plan(n)
RETURN collect(id(n)) AS handles
