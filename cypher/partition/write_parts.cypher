// Rows: internal id, part, mate. A plan's node that has reused an id gets a valid part too, which the next run improves.
UNWIND $rows AS row
MATCH (n:Person|Role|Deliverable|Activity)
WHERE id(n) = row[0]
SET n.partition = row[1], n.ppneo_mate = CASE WHEN row[2] >= 0 THEN row[2] END
