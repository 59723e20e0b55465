// Rows: internal id, id, start, finish, segments. An internal id can be reused, so the id must match too.
UNWIND $rows AS row
MATCH (n:Activity|Deliverable)
WHERE id(n) = row[0] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = row[1] ELSE row[1] IS NULL END
SET n.start = CASE WHEN row[2] IS NOT NULL THEN datetime.fromepoch(row[2], 0) END,
    n.finish = CASE WHEN row[3] IS NOT NULL THEN datetime.fromepoch(row[3], 0) END,
    n.segments = [time IN row[4] | datetime.fromepoch(time, 0)]
