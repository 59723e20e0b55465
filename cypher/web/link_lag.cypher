// The lag that `add_dependency` would replace: that of the link of this type between two jobs. Null if it has none.
@graph
MATCH (job:Activity|Deliverable {id: $id})-[link:DEPENDS_ON]->(other:Activity|Deliverable {id: $on})
WHERE coalesce(link.type, 'FS') = $type AND @in_plan(job) AND @in_plan(other)
RETURN nullIf(max(toFloatOrNull(link.lag_hours)), 0) AS lag_hours
