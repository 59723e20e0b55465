// Removes the WAITS_FOR and INTERRUPTED_BY relationships that leave these jobs.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
  AND @in_plan(n)
MATCH (n)-[link:WAITS_FOR|INTERRUPTED_BY]->(other)
WHERE other:PpneoWritten&!Role&!Person OR other:Activity|Deliverable AND @in_plan(other)
DELETE link
