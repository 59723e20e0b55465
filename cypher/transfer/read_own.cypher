// These nodes, each with the plan's relationships that lead from it to another id with the prefix.
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle
RETURN collect([handle, n.id, labels(n), [
  (n)-[link:HAS_ROLE|OWNS|ASSIGNED_TO|PRODUCES|PART_OF|DEPENDS_ON|FOLLOWS]->(other) WHERE other.id STARTS WITH $prefix
  | [id(link), type(link), other.id, toStringOrNull(link.type)]
]]) AS rows
