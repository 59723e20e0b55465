// No two Activity nodes share an id.
CREATE CONSTRAINT ppneo_activity_id IF NOT EXISTS FOR (n:Activity) REQUIRE n.id IS UNIQUE
