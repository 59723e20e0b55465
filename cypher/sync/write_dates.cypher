// Writes these jobs' dates. An internal id can be reused, so the id must match too.
UNWIND range(0, size($handles) - 1) AS i
MATCH (n:Activity|Deliverable)
WHERE id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
SET n.start = CASE WHEN $start[i] IS NOT NULL THEN datetime.fromepoch($start[i], 0) END,
    n.finish = CASE WHEN $finish[i] IS NOT NULL THEN datetime.fromepoch($finish[i], 0) END,
    n.segments = [time IN $segments[i] | datetime.fromepoch(time, 0)]
