// The dates that these jobs have in a baseline.
MATCH (:PpneoBaseline {ppneo_token: $token})-[:KEEPS]->(was)
WHERE was.finish IS NOT NULL AND was.id IN $ids
RETURN was.id AS id, was.start.epochSeconds AS start, was.finish.epochSeconds AS finish
