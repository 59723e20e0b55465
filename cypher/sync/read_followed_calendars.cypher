// All calendars that the plan follows.
@graph
MATCH (n:Calendar)
WHERE @takes_part(n)
RETURN collect(id(n)) AS handles
