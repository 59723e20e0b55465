// The names of these nodes, for those that have one.
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle AND n.name IS NOT NULL
RETURN collect([handle, toStringOrNull(n.name)]) AS names
