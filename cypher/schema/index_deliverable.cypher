// Finds the Deliverable nodes of a component.
CREATE INDEX ppneo_deliverable_component IF NOT EXISTS FOR (n:Deliverable) ON (n.component)
