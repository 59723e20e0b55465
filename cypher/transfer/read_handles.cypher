// The nodes of the stored plan, with all people and calendars in scope, up to a number.
@graph
MATCH (n:Activity|Deliverable|Role|Person|Calendar)
WHERE @is_read(n)
WITH n LIMIT $most
RETURN collect(id(n)) AS handles
