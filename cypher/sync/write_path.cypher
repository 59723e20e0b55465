// Rows: internal id, id, earliest_finish, critical_path_via.
UNWIND $rows AS row
MATCH (n:Activity|Deliverable)
WHERE id(n) = row[0] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = row[1] ELSE row[1] IS NULL END
SET n.earliest_finish = CASE WHEN row[2] IS NOT NULL THEN datetime.fromepoch(row[2], 0) END,
    n.critical_path_via = row[3]
