// The ids of the jobs directly inside each of these deliverables.
@graph
UNWIND $handles AS handle
MATCH (n)<-[:PRODUCES|PART_OF]-(inner:Activity|Deliverable)
WHERE id(n) = handle AND @in_plan(inner)
RETURN handle, collect(coalesce(toStringOrNull(inner.id), '')) AS contents
