// The plan's jobs and roles with this id.
@graph
MATCH (n:Activity|Deliverable|Role {id: $id})
WHERE @in_plan(n)
RETURN collect(id(n)) AS handles
