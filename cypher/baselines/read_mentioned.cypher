// The nodes that some edits name, with their calendars; and the jobs and roles whose components those edits can change.
@graph
WITH graph, COLLECT {
  UNWIND $ids AS id
  MATCH (n:Activity|Deliverable|Role|Person|Calendar {id: id})
  WHERE @is_read(n)
  RETURN n
} AS named
RETURN COLLECT {
  UNWIND named AS n
  MATCH (n)-[:FOLLOWS*0..1]->(itself_or_calendar)
  WHERE itself_or_calendar = n OR itself_or_calendar:Calendar AND @in_scope(itself_or_calendar)
  RETURN id(itself_or_calendar)
} AS handles, COLLECT {
  UNWIND named AS n
  UNWIND [n] + CASE WHEN n:Calendar AND n.id IN $edited THEN [(n)<-[:FOLLOWS]-(follower) | follower] ELSE [] END AS user
  MATCH (user)-[:HAS_ROLE*0..1]->(seed:Activity|Deliverable|Role)
  WHERE @in_plan(seed)
  RETURN DISTINCT id(seed)
} AS seeds
