// Finds the Activity nodes of a component.
CREATE INDEX ppneo_activity_component IF NOT EXISTS FOR (n:Activity) ON (n.component)
