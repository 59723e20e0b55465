// Rows: internal id, id, latest_finish.
UNWIND $rows AS row
MATCH (n:Activity|Deliverable)
WHERE id(n) = row[0] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = row[1] ELSE row[1] IS NULL END
SET n.latest_finish = CASE WHEN row[2] IS NOT NULL THEN datetime.fromepoch(row[2], 0) END
