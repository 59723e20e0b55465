// The named properties of these nodes.
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle
RETURN collect([handle, labels(n), [name IN keys(n) WHERE name IN $names | [name, @as_json(n)]]]) AS rows
