// Deletes some records of a baseline that was withdrawn or abandoned, and then the baseline.
MATCH (baseline:PpneoBaseline&!Baseline)
WHERE baseline.ppneo_saving_at IS NULL OR baseline.ppneo_saving_at < datetime() - duration({seconds: $abandoned_after})
WITH baseline LIMIT 1
REMOVE baseline.ppneo_saving_at
WITH baseline, COLLECT { MATCH (baseline)-[:KEEPS]->(record:PpneoRecord) RETURN record LIMIT $most } AS records
FOREACH (record IN records | DETACH DELETE record)
FOREACH (_ IN CASE WHEN size(records) < $most THEN [1] END | DETACH DELETE baseline)
