// Finds Activity nodes by id.
CREATE INDEX ppneo_activity_by_id IF NOT EXISTS FOR (n:Activity) ON (n.id)
