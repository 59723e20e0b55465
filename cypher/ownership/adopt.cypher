// Makes the results on these nodes ppneo's to overwrite. Their `component` goes now, or it would pass for a key.
@graph
UNWIND $handles AS handle
MATCH (n:(Activity|Deliverable|Role|Person)&!PpneoWritten)
WHERE id(n) = handle AND @in_scope(n)
SET n:PpneoWritten
FOREACH (_ IN CASE WHEN n:Activity|Deliverable|Role THEN [1] END | REMOVE n.component)
