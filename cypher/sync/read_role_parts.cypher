// The part that the last partitioning gave each of the plan's roles, with the role's component key if it has one.
@graph
MATCH (n:Role)
WHERE n.partition IS :: INTEGER NOT NULL AND n.partition >= 0 AND @has_our_results(n)
RETURN id(n) AS handle, toStringOrNull(n.component) AS key, n.partition AS part
