// Rows: internal id, id. Removes the WAITS_FOR and INTERRUPTED_BY relationships that leave these jobs.
UNWIND $rows AS row
MATCH (n:Activity|Deliverable)
WHERE id(n) = row[0] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = row[1] ELSE row[1] IS NULL END
MATCH (n)-[link:WAITS_FOR|INTERRUPTED_BY]->(other)
WHERE other:Activity OR other:Deliverable OR other.component IS NOT NULL
DELETE link
