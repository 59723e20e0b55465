// Finds Calendar nodes by id.
CREATE INDEX ppneo_calendar_by_id IF NOT EXISTS FOR (n:Calendar) ON (n.id)
