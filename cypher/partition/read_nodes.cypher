// Each node's part and its mate in the kept matching; -1 where it has none.
UNWIND $handles AS handle
MATCH (n:Person|Role|Deliverable|Activity)
WHERE id(n) = handle
RETURN collect(handle) AS handles,
       collect(CASE WHEN n.partition IS :: INTEGER NOT NULL AND n.partition >= 0 THEN n.partition ELSE -1 END) AS parts,
       collect(CASE WHEN n.ppneo_mate IS :: INTEGER NOT NULL THEN n.ppneo_mate ELSE -1 END) AS mates
