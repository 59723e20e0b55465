// Adds to a baseline that is being saved. Records are linked to nothing of the plan, so they lock nothing of it.
MATCH (baseline:PpneoBaseline {ppneo_token: $token})
WHERE baseline.ppneo_saving_at IS NOT NULL
SET baseline.ppneo_saving_at = datetime()
FOREACH (row IN $rows | CREATE (baseline)-[:KEEPS]->(record:PpneoRecord) SET record = row)
