// Writes these jobs' latest finishes.
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
SET n.latest_finish = CASE WHEN $latest_finish[i] IS NOT NULL THEN datetime.fromepoch($latest_finish[i], 0) END
