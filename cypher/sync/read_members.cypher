// The plan's nodes that carry these component keys.
@graph
MATCH (n:Activity|Deliverable|Role)
WHERE n.component IN $keys AND @in_plan(n)
RETURN collect(id(n)) AS handles
