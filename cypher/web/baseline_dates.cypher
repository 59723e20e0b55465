// The dates that these jobs have in a baseline.
MATCH (:PpneoBaseline {ppneo_token: $token})-[:KEEPS]->(was)
WHERE was.finish IS NOT NULL AND was.id IN $ids
RETURN collect({id: was.id, start: was.start.epochSeconds, finish: was.finish.epochSeconds}) AS jobs
