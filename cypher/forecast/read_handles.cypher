// All jobs and roles of the plan, and the server's time.
@graph
CALL () { MATCH (n:Activity|Deliverable|Role) RETURN n }
WITH graph, n WHERE @in_plan(n)
WITH collect(id(n)) AS handles
RETURN handles, datetime.statement().epochMillis AS read_at
