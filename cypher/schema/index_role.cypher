// Finds the Role nodes of a component.
CREATE INDEX ppneo_role_component IF NOT EXISTS FOR (n:Role) ON (n.component)
