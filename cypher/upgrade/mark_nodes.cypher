// Marks these nodes as ppneo's. Format 1 did not record who made a role, a person or a calendar.
@graph
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle AND @ours_in_format_1(n)
FOREACH (_ IN CASE WHEN n:Activity|Deliverable|Role|Person THEN [1] END | SET n:PpneoWritten)
FOREACH (_ IN CASE WHEN n:Role|Person|Calendar THEN [1] END | SET n.ppneo_made = true)
