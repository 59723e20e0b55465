// Rows: internal id, id, component.
UNWIND $rows AS row
MATCH (n:Activity|Deliverable|Role)
WHERE id(n) = row[0] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = row[1] ELSE row[1] IS NULL END
SET n.component = row[2]
