// The named properties of these nodes, with anything that JSON cannot hold as text.
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle
RETURN collect([handle, labels(n), [name IN keys(n) WHERE name IN $names | [name, CASE
  WHEN n[name] IS :: STRING | INTEGER | FLOAT | BOOLEAN THEN n[name]
  WHEN n[name] IS :: LIST<ANY> THEN toStringList(n[name])
  ELSE toStringOrNull(n[name])
END]]]) AS rows
