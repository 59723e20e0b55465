// No two Deliverable nodes share an id.
CREATE CONSTRAINT ppneo_deliverable_id IF NOT EXISTS FOR (n:Deliverable) REQUIRE n.id IS UNIQUE
