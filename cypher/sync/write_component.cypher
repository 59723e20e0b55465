// Writes these nodes' component keys.
@graph
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable|Role)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
  AND @in_plan(n)
SET n:PpneoWritten, n.component = $component[i]
