// The property `name` of a node, with anything that JSON cannot hold as text.
CASE
  WHEN n[name] IS :: STRING | INTEGER | FLOAT | BOOLEAN THEN n[name]
  WHEN n[name] IS :: LIST<ANY> THEN toStringList(n[name])
  ELSE toStringOrNull(n[name])
END
