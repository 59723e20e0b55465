// The records of a baseline.
MATCH (:PpneoBaseline {ppneo_token: $token})-[:KEEPS]->(record:PpneoRecord)
RETURN collect(id(record)) AS handles
