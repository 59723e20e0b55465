// No two Role nodes share an id.
CREATE CONSTRAINT ppneo_role_id IF NOT EXISTS FOR (n:Role) REQUIRE n.id IS UNIQUE
