// Writes these jobs' critical paths.
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
SET n.earliest_finish = CASE WHEN $earliest_finish[i] IS NOT NULL THEN datetime.fromepoch($earliest_finish[i], 0) END,
    n.critical_path_via = $critical_path_via[i]
