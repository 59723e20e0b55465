// The nodes of the stored plan, up to a number.
MATCH (n:Activity|Deliverable|Role|Person|Calendar)
WITH n LIMIT $most
RETURN collect(id(n)) AS handles
