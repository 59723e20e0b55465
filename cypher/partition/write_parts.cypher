// Rows: internal id, part, mate. A plan's node that has reused an id gets a valid part too, which the next run improves.
@graph
UNWIND $rows AS row
MATCH (n:Person|Role|Deliverable|Activity)
WHERE id(n) = row[0] AND @in_plan(n) AND (n:Role|Deliverable|Activity OR @takes_part(n))
SET n:PpneoWritten, n.partition = row[1], n.ppneo_mate = CASE WHEN row[2] >= 0 THEN row[2] END
