// The plan's relationships that leave these nodes.
UNWIND $handles AS handle
MATCH (n)-[link:@all_links]->(other)
WHERE id(n) = handle
RETURN collect([type(link), handle, id(other), [name IN keys(link) WHERE @is_link_input(link) | [name,
  CASE WHEN link[name] IS :: INTEGER | FLOAT | BOOLEAN THEN link[name] ELSE toStringOrNull(link[name]) END
]]]) AS rows
