// Finds Role nodes by id.
CREATE INDEX ppneo_role_by_id IF NOT EXISTS FOR (n:Role) ON (n.id)
