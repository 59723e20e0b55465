// The plan's jobs and roles, with the people and calendars that they use. Any others may be another program's.
@graph
CALL () {
  MATCH (n:Activity|Deliverable|Role|Person|Calendar) RETURN n
}
WITH n WHERE CASE WHEN n:Activity|Deliverable|Role THEN @in_plan(n) ELSE @takes_part(n) END
RETURN collect(id(n)) AS handles
