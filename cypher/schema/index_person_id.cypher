// Finds Person nodes by id.
CREATE INDEX ppneo_person_by_id IF NOT EXISTS FOR (n:Person) ON (n.id)
