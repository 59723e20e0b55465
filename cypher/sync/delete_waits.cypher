// Removes the WAITS_FOR and INTERRUPTED_BY relationships that leave these jobs.
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
MATCH (n)-[link:WAITS_FOR|INTERRUPTED_BY]->(other)
WHERE other:Activity OR other:Deliverable OR other.component IS NOT NULL
DELETE link
