// The nodes that carry these component keys.
MATCH (n:Activity|Deliverable|Role)
WHERE n.component IN $keys
RETURN collect(id(n)) AS handles
