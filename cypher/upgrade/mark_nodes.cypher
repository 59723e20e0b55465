// Marks these nodes as ppneo's. Format 1 did not record who made a role, a person or a calendar.
@graph
UNWIND $handles AS handle
MATCH (n)
WHERE id(n) = handle AND @ours_in_format_1(n)
// Format 1 wrote only whole numbers to a person's `partition`, so any other value there is somebody else's.
WITH n, n:Activity|Deliverable|Role OR n:Person AND n.partition IS :: INTEGER AS holds_only_our_results
FOREACH (_ IN CASE WHEN holds_only_our_results THEN [1] END | SET n:PpneoWritten)
FOREACH (_ IN CASE WHEN n:Role|Person|Calendar THEN [1] END | SET n.ppneo_made = true)
