// The plan's nodes whose ids begin with the prefix.
MATCH (n:Activity|Deliverable|Role|Person|Calendar)
WHERE n.id STARTS WITH $prefix
RETURN collect(id(n)) AS handles
