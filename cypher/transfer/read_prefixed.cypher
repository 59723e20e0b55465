// The plan's nodes whose ids begin with the prefix.
@graph
CALL () { MATCH (n:Activity|Deliverable|Role|Person|Calendar) WHERE n.id STARTS WITH $prefix RETURN n }
WITH graph, n WHERE @is_read(n) AND (n:Activity|Deliverable|Role OR n.ppneo_made = true OR @takes_part(n))
RETURN collect(id(n)) AS handles
