// These calendars, with every value as text or as a list of texts.
@graph
UNWIND $handles AS handle
MATCH (n:Calendar)
WHERE id(n) = handle AND @in_scope(n)
RETURN collect([handle, [toStringOrNull(n.id), toStringOrNull(n.name)] + [
  value IN @calendar_inputs(n) |
  CASE WHEN value IS :: LIST<ANY> THEN toStringList(value) ELSE toStringOrNull(value) END
]]) AS rows
