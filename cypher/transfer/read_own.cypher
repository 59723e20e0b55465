// These nodes, each with whether it may be deleted, and the plan's links that lead from it to another id with the prefix.
@graph
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle
RETURN collect([handle, n.id, labels(n), @made_or_scheduled(n), [
  (n)-[link:@all_links]->(other)
  WHERE other.id STARTS WITH $prefix AND @is_plan_link(other)
  | [id(link), type(link), other.id, toStringOrNull(link.type)]
]]) AS rows
