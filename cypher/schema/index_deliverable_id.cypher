// Finds Deliverable nodes by id.
CREATE INDEX ppneo_deliverable_by_id IF NOT EXISTS FOR (n:Deliverable) ON (n.id)
